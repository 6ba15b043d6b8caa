"""Other names for tables, headers and keywords, in English and Persian.

Each entry has our own name, and then the others with | between them. Letter case, spaces, hyphens
and underscores do not matter. If a user's table has two of them, the one listed first is taken.
"""

import re
from functools import cache

from layoutlab.planner.tables.text import fold

_TABLES = {
    "alternatives": "گزینه‌ها | ماتریس تصمیم | decision matrix",
    "criteria": "معیارها | شاخص‌ها",
    "machines": "ماشین‌ها | ماشین‌آلات | دستگاه‌ها",
    "links": "ارتباطات | روابط | پیوندها",
    "judgements": "judgments | قضاوت‌ها | مقایسات زوجی",
    "settings": "تنظیمات | پارامترها",
    "parts": "قطعات | قطعه‌ها",
    "operations": "عملیات | matrix | incidence | incidence matrix | ماتریس ماشین قطعه",
    "departments": "بخش‌ها | دپارتمان‌ها | واحدها",
    "facilities": "تسهیلات | تجهیزات",
    "weights": "وزن‌ها | اوزان",
    "apart": "keep apart | separation | separations | جداسازی | دور از هم",
    "flows": "flow | from to | from to chart | جریان | جریان‌ها | جریان مواد | از به | جدول از به",
    "routings": "routing | routes | route sheet | route sheets | routing sheet | routing sheets "
    "| process routes | مسیرها | مسیر ساخت | برگه مسیر",
    "costs": "unit costs | handling costs | cost matrix | move costs | هزینه‌ها | هزینه حمل",
    "distances": "distance | distance matrix | فاصله | فاصله‌ها | فواصل | مسافت | مسافت‌ها",
    "locations": "coordinates | مکان‌ها | مختصات",
    "obstacles": "obstacle | columns and offices | موانع",
    "aisles": "راهروها",
    "doors": "door | docks | درها | درب‌ها",
    "closeness": "rel | rel chart | relationships | relationship chart | نزدیکی | رابطه | روابط "
    "| نمودار رابطه | رابطه فعالیت‌ها",
}
_HEADERS = {
    "name": "names | نام | عنوان | alternative | alt | option | facility | machine | part "
    "| department | location | گزینه | تسهیل | ماشین | قطعه | بخش | دپارتمان | مکان",
    "key": "setting | parameter | کلید | پارامتر",
    "value": "مقدار",
    "from": "a | origin | source | src | from department | from dept | from facility "
    "| from machine | از | مبدأ | مبدا",
    "to": "b | destination | dest | dst | target | to department | to dept | to facility "
    "| to machine | به | مقصد",
    "a": "from | origin | source | از | الف | اول",
    "b": "to | destination | dest | target | به | ب | دوم",
    "criterion": "criteria | name | معیار | معیارها | شاخص | نام معیار | نام",
    "direction": "directions | min/max | max/min | benefit/cost | cost/benefit | +/- | goal "
    "| objective | sense | impact | criterion type | criteria type | type | جهت | نوع معیار "
    "| جهت معیار | نوع شاخص | ماهیت | نوع",
    "function": "functions | preference function | preference functions | pref. fn | pref. fn. "
    "| pref fn | pref. function | preference fn | preference fn. | function type "
    "| preference type | type | f | تابع | تابع ترجیح | تابع برتری | تابع ارجحیت | نوع تابع",
    "weight": "weights | criterion weight | criteria weight | criteria weights | weighting "
    "| weightage | importance | w | wj | وزن | وزن‌ها | اوزان | وزن معیار | وزن معیارها | اهمیت",
    "q": "indifference | indifference threshold | q: indifference | آستانه بی‌تفاوتی | بی‌تفاوتی",
    "p": "preference | preference threshold | p: preference | آستانه ترجیح | آستانه برتری",
    "s": "sigma | σ | gaussian threshold | s: gaussian | سیگما | آستانه گاوسی",
    "length": "طول",
    "width": "عرض",
    "department": "dept | dept. | بخش | دپارتمان",
    "shift_cost": "shifting cost | rearrangement cost | هزینه جابجایی | هزینه جابه‌جایی",
    "fixed_location": "fixed at | fixed to | مکان ثابت",
    "period": "دوره",
    "flow": "جریان | جریان مواد | مقدار",
    "unit_cost": "unit costs | cost per unit | cost per load | cost per move | cost per trip "
    "| cost per distance | cost per unit distance | cost per load per distance | cost per metre "
    "| cost per meter | cost per m | cost per foot | cost per ft | cost/unit | cost/load | cost/m "
    "| cost/ft | handling cost | unit handling cost | move cost | transport cost | cost "
    "| هزینه واحد | هزینه حمل",
    "units_per_load": "parts per load | pieces per load | load size | unit load | transfer batch",
    "step": "op | op no | op no. | operation no | operation | step no | seq | sequence | order "
    "| مرحله | ترتیب",
    "route": "routing | sequence | process sequence | operation sequence | machine sequence "
    "| sequence of operations | process | path | steps | operations | machines | departments "
    "| مسیر | توالی | توالی عملیات",
    "area": "space | size | required area | floor area | مساحت",
    "max_aspect": "max aspect ratio | maximum aspect ratio | aspect ratio | aspect | max ratio "
    "| نسبت ابعاد",
    "min_side": "minimum side | min side length | minimum side length | min width | minimum width "
    "| حداقل ضلع",
    "distance": "فاصله | مسافت",
    "machine": "ماشین | دستگاه",
    "part": "قطعه",
    "cell": "سلول",
    "location": "مکان",
    "rank": "ranking | final rank | position | place | رتبه",
    "kind": "type | نوع",
    "rotation": "angle | چرخش",
    "turned": "rotated | rotation | چرخش",
    "factor": "عامل",
    "over": "نسبت به",
    "ratio": "نسبت",
    "material_flow": "جریان مواد",
    "personnel_flow": "جریان افراد | جریان کارکنان | جریان پرسنل",
    "equipment_flow": "جریان تجهیزات",
    "information": "اطلاعات | جریان اطلاعات",
    "supervision": "نظارت | سرپرستی",
    "environment": "محیط | شرایط محیطی",
    **{f"pickup_{axis}": f"برداشت {axis} | بارگیری {axis}" for axis in "xy"},
    **{f"dropoff_{axis}": f"تحویل {axis} | تخلیه {axis}" for axis in "xy"},
}
_RANGES = {  # quantities that the kind `cells` also takes as two columns, NAME_low and NAME_high
    "price": "قیمت",
    "capacity": "ظرفیت",
    "budget": "بودجه",
    "subcontract": "برون‌سپاری",
    "transfer": "انتقال",
    "demand": "تقاضا",
    "time": "زمان",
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
    "rows": "سطرها | ردیف‌ها | تعداد سطر | تعداد ردیف",
    "columns": "ستون‌ها | تعداد ستون",
    "cells": "سلول‌ها | تعداد سلول | تعداد سلول‌ها",
    "floor_length": "طول سالن | طول کارگاه | طول زمین",
    "floor_width": "عرض سالن | عرض کارگاه | عرض زمین",
    "clearance": "aisle | فاصله مجاز | حریم | راهرو",
    "total": "totals | sum | subtotal | grand total | row total | column total | total in | total out "
    "| Σ | جمع | مجموع | جمع کل",
    "amount": "volume | quantity | qty | loads | trips | traffic | frequency | moves | units "
    "| annual demand | annual volume | production | production volume | تعداد | حجم | تیراژ",
    "product": "part | parts | products | part no | part no. | part number | part name | item "
    "| job | component | sku | قطعه | محصول",
    "station": "machine | department | dept | facility | work center | work centre | workstation "
    "| resource | ماشین | دستگاه | بخش",
    "season": "period | year | quarter | month | دوره | فصل",
    "serial": "no | no. | # | nr | id | index | row | Unnamed: 0 | ردیف | شماره",
    "remarks": "remark | note | notes | comment | comments | description | توضیحات | ملاحظات",
    "yes": "y | true | 1 | 90 | 270 | بله",
    "no": "n | false | 0 | 180 | خیر",
    "receiving": "receive | in | inbound | goods in | entrance | ورودی",
    "shipping": "ship | out | outbound | goods out | dispatch | exit | خروجی",
    "both": "هر دو",
    "fixed": "ثابت",
    "cost_per_metre": "cost per meter",
    "unit": "units | واحد",
}
WORDS = _TABLES | _HEADERS | _RANGES | _KEYWORDS
WORDS |= {f"{name}_low": f"حداقل {word} | {word} پایین" for name, word in _RANGES.items()}
WORDS |= {f"{name}_high": f"حداکثر {word} | {word} بالا" for name, word in _RANGES.items()}

# A header such as 'type' or 'importance' counts only if its cells are of the right sort.
CHOICES = {
    "direction": ("max", "min"),
    "function": ("usual", "u-shape", "v-shape", "level", "linear", "gaussian"),
}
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
