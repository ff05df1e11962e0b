"""The mutation check: does a test fail for each small error that is put into the source?"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
