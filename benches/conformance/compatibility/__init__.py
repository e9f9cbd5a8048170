"""The parts of check_api.py and compare_release.py, which hold the working tree to the last release."""
