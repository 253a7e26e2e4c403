"""Remakes the manual's pictures, by doing each tutorial's steps in Chromium: python -m scripts.pictures [PART ...]"""
