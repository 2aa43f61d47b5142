"""The `spillrisk` command."""

import io
import os
import sys
from pathlib import Path

import click

from spillrisk.cli import call, catalogue, importing, startup, workbooks
from spillrisk.cli.excel import excel
from spillrisk.cli.export import export
from spillrisk.cli.report import report
from spillrisk.cli.terminal import REFUSED, say, session
from spillrisk.errors import InputError, missing_library


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> object:
        try:
            with session():
                result = super().invoke(context)
                sys.stdout.flush()
                return result
        except InputError as error:
            say(f"Error: {error}")
            context.exit(REFUSED)
        except ModuleNotFoundError as error:
            say(f"Error: {missing_library(error)}")
            context.exit(REFUSED)
        except BrokenPipeError:
            raise  # The reader, such as `head`, has had enough. click ends quietly.
        except OSError as error:
            _discard_output()
            what = error.filename or "The output"
            say(f"Error: {what}: {error.strerror or error}. Check your permissions and the free space.")
            context.exit(REFUSED)


def _discard_output() -> None:
    """If standard output is what failed, Python would try it again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="spillrisk")
def spillrisk() -> None:
    """Pipeline spill and rupture risk, in Excel. Start with: spillrisk demo"""
    startup.defer_numpy_extras()


for command in (
    *workbooks.COMMANDS,
    report,
    export,
    importing.import_,
    call.call,
    *catalogue.COMMANDS,
    excel,
):
    spillrisk.add_command(command)


def main() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # It is closed, or there is no console, as under pythonw.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows has a code page that lacks most signs.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    startup.collect_garbage_seldom()
    spillrisk(prog_name="spillrisk")
