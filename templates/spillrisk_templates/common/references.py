"""The sources that the studies' reports cite."""

SHELDON = "Sheldon, A. (2013). Pipeline Accident Probability Estimators. Letter dated 26 August 2013."
FOX = (
    "Fox, T. P., Camann, D. E., Shultz, D. W. and Kunka, S. L. (1976). Review of Hydrocarbon Transmission "
    "Lines Crossing the Edwards Underground Reservoir. Final report, project 22-4497, for the Edwards "
    "Underground Water District. Southwest Research Institute, San Antonio."
)
YI = (
    "Yi, J., Martynov, S. and Mahgerefteh, H. (2023). Puncture failure size probability distribution for CO₂ "
    "pipelines. International Journal of Greenhouse Gas Control, 125, 103889. "
    "doi:10.1016/j.ijggc.2023.103889."
)
ESCHENBACH_HARPER = (
    "Eschenbach, T. G. and Harper, W. V. (2006). Alternative Oil Spill Occurrence Estimators for the "
    "Beaufort/Chukchi Sea OCS (Statistical Approach). TGE Consulting, Anchorage, for the US Minerals "
    "Management Service."
)
LAM = (
    "Lam, C. (2015). Statistical Analyses of Historical Pipeline Incident Data with Application to the Risk "
    "Assessment of Onshore Natural Gas Transmission Pipelines. Master's thesis, The University of Western "
    "Ontario. Electronic Thesis and Dissertation Repository, 2925."
)
STEPHENS = (
    "Stephens, M. J., Leewis, K. and Moore, D. K. (2002). A model for sizing high consequence areas "
    "associated with natural gas pipelines. 4th International Pipeline Conference, ASME, 759-767. As given "
    "by Lam (2015)."
)
ACTON = (
    "Acton, M. R. and Baldwin, P. J. (2008). Ignition probability for high pressure gas transmission "
    "pipelines. 7th International Pipeline Conference, ASME, 331-339. As given by Lam (2015)."
)
CFR_192 = "US Code of Federal Regulations, 49 CFR 192.903: potential impact radius and high consequence area."
CFR_194 = "US Code of Federal Regulations, 49 CFR 194.105: worst case discharge."
BEVB = "Besluit externe veiligheid buisleidingen (Bevb), the Dutch pipeline decree, articles 11 and 12."
HSE = "UK Health and Safety Executive (HSE). Cost Benefit Analysis (CBA) checklist."
PHMSA = (
    "US Pipeline and Hazardous Materials Safety Administration (PHMSA). Accident and incident reports, and "
    "operators' annual reports."
)
