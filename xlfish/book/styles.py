"""The look of every workbook. Chart colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from typing import Any

NAVY, GREY, RULE = "#17375E", "#6B7280", "#D0D5DD"
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
SERIES = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000")
INNER_BAND, OUTER_BAND = "#9CC9E6", "#DCECF7"
HEAT_LOW, HEAT_HIGH = "#67A9CF", "#EF8A62"

_BOXED = {"border": 1, "border_color": RULE}
STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "section": {"bold": True, "font_size": 12, "font_color": NAVY},
    "label": {"bold": True},
    "text": {"text_wrap": True, "valign": "top"},
    "help": {"font_color": GREY, "italic": True},
    "unit": {"font_color": GREY, "italic": True, "align": "right", "font_size": 9},
    "link": {"font_color": BLUE, "underline": 1},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "align": "right"},
    "key": {"bold": True, "bg_color": "#EEF1F5"},
    "input": {"font_color": "#0B3FA8", "bg_color": "#FFF9E5", **_BOXED},
    "formula": {},
    "result": {"bg_color": "#E8F4EE", "font_color": "#0F4D36"},
    "internal": {"font_color": GREY},
    "status": {"bold": True, "text_wrap": True, "valign": "vcenter", "bg_color": "#EEF1F5", "indent": 1},
}

# For conditional formats.
UNUSED = {"font_color": "#98A2B3", "bg_color": "#F2F4F7"}
GOOD = {"font_color": "#0F4D36", "bg_color": "#D5EDDF"}
CAUTION = {"font_color": "#7A3E00", "bg_color": "#FFE2B8"}
DANGER = {"font_color": "#7A1500", "bg_color": "#F8C9BC"}
