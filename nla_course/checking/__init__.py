"""Runs a student's function on cases, and words a verdict. It knows no lab."""

import sys

from nla_course._console import escape_what_cannot_be_printed

# A verdict holds ✗ and ᵀ, and is printed by students' scripts too.
if str(getattr(sys.stdout, "encoding", "")).lower() != "utf-8":
    escape_what_cannot_be_printed()
