"""Other names for our words, in English and Persian.

The names of tables, columns and settings come from the kinds' declarations. This file adds the
keywords in cells, and the headers that are no column of a problem. Letter case, spaces, hyphens and
underscores do not matter. If a user's table has two names, the one listed first is taken.
"""

import re
from functools import cache

from layoutlab.planner.tables.declarations import all_entries
from layoutlab.planner.tables.text import fold

_HEADERS = {
    "key": "setting | parameter | کلید | پارامتر",
    "value": "مقدار",
    "route": "routing | sequence | process sequence | operation sequence | machine sequence "
    "| sequence of operations | process | path | steps | operations | machines | departments "
    "| مسیر | توالی | توالی عملیات",
    "cell": "سلول",
    "location": "مکان",
    "rank": "ranking | final rank | position | place | رتبه",
    "kind": "type | نوع",
    "rotation": "angle | چرخش",
    "turned": "rotated | rotation | چرخش",
}
_KEYWORDS = {
    "max": "maximise | maximize | maximum | benefit | beneficial | + | positive | مثبت | سود "
    "| بیشینه | حداکثر | ماکزیمم | gain | profit | higher | higher is better "
    "| higher the better | larger is better | larger the better | more is better | ↑",
    "min": "minimise | minimize | minimum | cost | non-beneficial | - | − | – | negative | منفی "
    "| هزینه | کمینه | حداقل | مینیمم | lower | lower is better | lower the better "
    "| smaller is better | smaller the better | less is better | ↓",
    "usual": "I | type I | 1 | type 1 | عادی | معمولی",
    "u-shape": "II | type II | 2 | type 2 | u-shaped | quasi | یو شکل | U شکل",
    "v-shape": "III | type III | 3 | type 3 | v-shaped | وی شکل | V شکل",
    "level": "IV | type IV | 4 | type 4 | هم‌سطح | پله‌ای",
    "linear": "V | type V | 5 | type 5 | v-shape with indifference | خطی | v-shape indiff "
    "| v-shape indifference | v-shape 2 | linear with indifference",
    "gaussian": "VI | type VI | 6 | type 6 | gauss | گاوسی | گوسی",
    "rectilinear": "manhattan | متعامد",
    "euclidean": "straight | اقلیدسی",
    "total": "totals | sum | subtotal | grand total | row total | column total | total in "
    "| total out | Σ | جمع | مجموع | جمع کل",
    "amount": "volume | quantity | qty | loads | trips | traffic | frequency | moves | units "
    "| annual demand | annual volume | production | production volume | تعداد | حجم | تیراژ",
    "product": "part | parts | products | part no | part no. | part number | part name | item "
    "| job | component | sku | قطعه | محصول",
    "station": "machine | department | dept | facility | work center | work centre | workstation "
    "| resource | ماشین | دستگاه | بخش",
    "season": "period | year | quarter | month | دوره | فصل",
    "name of a season": "spring | summer | autumn | fall | winter | H1 | H2 | بهار | تابستان "
    "| پاییز | زمستان",
    "name of a quarter": "Q1 | Q2 | Q3 | Q4",
    "name of a month": "jan | feb | mar | apr | may | jun | jul | aug | sep | sept | oct | nov "
    "| dec | january | february | march | april | june | july | august | september | october "
    "| november | december",
    "whole year": "full year | year | annual | yearly | all | all seasons | overall | کل سال",
    "serial": "no | no. | # | nr | id | index | row | Unnamed: 0 | ردیف | شماره",
    "remarks": "remark | note | notes | comment | comments | description | read me "
    "| about | why | reason | reasons | instructions | توضیحات | ملاحظات",
    "loads": "trips | moves | pallets | بار",
    "yes": "y | true | 1 | 90 | 270 | بله",
    "no": "n | false | 0 | 180 | خیر",
    "receiving": "receive | in | inbound | goods in | entrance | ورودی",
    "shipping": "ship | out | outbound | goods out | dispatch | exit | خروجی",
    "both": "هر دو",
    "unit": "units | واحد",
}


def _declared_names() -> dict[str, str]:
    names = {one.column or one.table: one.other_names for one in all_entries() if one.other_names}
    for name in [entry.column for entry in all_entries() if entry.is_range]:
        names[f"{name}_low"] = f"حداقل {names[name]} | {names[name]} پایین"
        names[f"{name}_high"] = f"حداکثر {names[name]} | {names[name]} بالا"
    return names


WORDS = _declared_names() | _HEADERS | _KEYWORDS

# A header such as 'type' or 'importance' counts only if its cells are of the right sort.
CHOICES = {entry.column: tuple(entry.choices) for entry in all_entries() if entry.choices}
NUMERIC = ("weight", "q", "p", "s")


@cache
def spellings(word: str) -> tuple[str, ...]:
    """One of our words and then its other names, each folded."""
    others = [other.strip() for other in WORDS.get(word, "").split("|") if other]
    return tuple(fold(spelling) for spelling in (word, *others))


def means(text: str, *words: str) -> bool:
    """Whether a user's text is a spelling of any of these words of ours."""
    return any(fold(text) in spellings(word) for word in words)


def bare(label: str) -> str:
    """A label without its unit or colon: 'Weight (%)' and 'Weight:' are 'Weight'."""
    return re.sub(r"\s*(\(.*\)|\[.*\]|[%٪:])\s*$", "", label) or label
