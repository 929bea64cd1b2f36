"""`python -m geo_risk`, for machines where scripts are not on the PATH."""

from geo_risk.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
