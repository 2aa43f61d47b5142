"""The commands that list what the plugins offer."""

import textwrap

import click


@click.command()
@click.argument("name", required=False)
def functions(name: str | None) -> None:
    """List the worksheet functions, or explain one."""
    from spillrisk.functions.signature import signature_of
    from spillrisk.registry import registry

    if name is None:
        width = max(map(len, registry().functions.names()), default=0)
        for function in registry().functions:
            click.echo(f"{function.name:{width}}  {signature_of(function).summary}")
        return
    function = registry().functions.get(name, "function")
    signature = signature_of(function)
    click.echo(f"{signature.usage(function.name)}\n\n{signature.summary}\n\n{signature.details}\n")
    for argument in signature.arguments:
        click.echo(textwrap.fill(f"{argument.name}: {argument.explanation}", 100, subsequent_indent="    "))


@click.command()
def plugins() -> None:
    """List the installed plugins and what each offers."""
    from spillrisk.registry import registry

    registry().load_waiting()
    for plugin, version in registry().versions.items():
        click.echo(f"{plugin} ({version})")
        for hook, catalogue in registry().catalogues().items():
            if offered := catalogue.names(plugin):
                line = f"  {hook.replace('_', ' ')}: {', '.join(offered)}"
                click.echo(textwrap.fill(line, 100, subsequent_indent="    ", break_on_hyphens=False))


COMMANDS = (functions, plugins)
