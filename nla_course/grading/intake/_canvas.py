"""Canvas names a file NAME[_LATE]_USER_UPLOAD_original, and typed text NAME[_LATE]_USER_text.html.

With anonymous grading, NAME is missing and USER is anon_ and five letters or digits. In group work
NAME is the group's, and USER is one of its members. A name without a letter or a digit leaves NAME
empty. (lib/content_zipper.rb in Canvas's source.)
"""

import math
import re
import statistics
from collections import Counter
from collections.abc import Mapping

from nla_course.grading.intake._sources import Entry
from nla_course.grading.intake._student import Upload

_TAIL = r"_(?:(?P<upload>\d+)_(?P<original>.+)|(?:text|link)\.html)"
_USER = r"(?P<late>_(?:LATE|late))?_(?P<id>\d+)" + _TAIL
# Not \w, which leaves out the vowel signs of Hindi or Thai.
_NAMED = re.compile(r"(?P<name>[^\s.]*?)" + _USER)
_NUMBERED_GROUP = re.compile(r"(?P<name>[^\s.]+?_\d+)" + _USER)
_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon_(?P<id>[^\W_]{5}))" + _TAIL)
_NOT_A_PERSON = re.compile(r"(?i)(nla_?)?(lab|hw|homework|assignment|exercise)_?\d*")


def identify(named: Mapping[str, Entry]) -> dict[str, Upload]:
    """What each name means, for those that have Canvas's form."""
    found, rivals = {}, {}
    for name, entry in named.items():
        if entry.read and (match := _ANONYMOUS.fullmatch(name) or _NAMED.fullmatch(name)):
            found[name] = _upload(match)
            rival = _NUMBERED_GROUP.fullmatch(name)
            if rival and rival["name"] == f"{match['name']}_{match['id']}":
                rivals[name] = _upload(rival)
    return found | _groups(found, rivals)


def is_plausible(uploads: list[Upload]) -> bool:
    """Whether these can be Canvas's. Students' own names, such as lab_2_1001_ann, have its form."""
    numbers = Counter(upload.order for upload in uploads if upload.order)
    people = {(upload.lms_id, upload.name) for upload in uploads}
    notebooks = Counter(u.lms_id for u in uploads if u.original.lower().endswith(".ipynb"))
    all_merged = len({name for _, name in people}) == 1 and notebooks.total() > len(notebooks)
    return (
        max(numbers.values(), default=1) == 1
        and len(people) == len({lms_id for lms_id, _ in people})
        and not all(_NOT_A_PERSON.fullmatch(name) for _, name in people)
        and (not all_merged or any(upload.late for upload in uploads))
    )


def feedback_name(name: str, lms_id: str, handed_in: list[str]) -> str | None:
    """The name under which a re-upload reaches the student. It needs the number of a file."""
    start = re.compile(rf"(?:{re.escape(name)})?(?:_LATE|_late)?_{re.escape(lms_id)}_(\d+)_")
    for part in (part for path in handed_in for part in path.split("/")):
        if match := start.match(part):
            # Canvas takes the first two numbers between underscores as the user and the file.
            plain = name.replace("_", "")
            plain = f"group{plain}" if plain.isdecimal() else plain
            return f"{plain}_{lms_id}_{match[1]}_feedback.html"
    return None


def _upload(match: re.Match[str]) -> Upload:
    order = (int(match["upload"]),) if match["upload"] else ()
    name = match["name"] or f"user{match['id']}"
    return Upload(name, match["id"], match["original"] or "", order, bool(match["late"]))


def _groups(found: dict[str, Upload], rivals: dict[str, Upload]) -> dict[str, Upload]:
    """Those of `rivals` that are right: mon_1_501_9001_x is group mon_1, or mon's file 9001_x."""
    clear = [u for name, u in found.items() if name not in rivals and u.lms_id.isdecimal()]
    if clear := [upload for upload in clear if upload.order]:
        # In one assignment, the users' numbers are of one size, and so are those of the files.
        usual = [statistics.median(column) for column in zip(*map(_sizes, clear), strict=True)]

        def oddness(upload: Upload) -> float:
            return sum(abs(a - b) for a, b in zip(_sizes(upload), usual, strict=False))

        return {name: u for name, u in rivals.items() if oddness(u) < oddness(found[name])}
    small = all(int(found[name].lms_id) < 100 <= int(u.lms_id) for name, u in rivals.items())
    wanted = small or not is_plausible(list(found.values()))
    return rivals if wanted and is_plausible(list((found | rivals).values())) else {}


def _sizes(upload: Upload) -> list[float]:
    return [math.log1p(number) for number in (int(upload.lms_id), *upload.order)]
