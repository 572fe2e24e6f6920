"""The xlfish tab, generated from the table of methods and actions."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from xlfish.actions import ACTIONS, ADD_YEAR, CHAIN, IMPORT_AGAIN, METHODS, WORKBOOKS, Action, Question
from xlfish.kit.building.account import PREFIX

Needs = Literal["nothing", "files", "sizes", "workbook"]
NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
RELATIONSHIP = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"  # goes with that namespace
MAIN_GROUP = "Assess"


class Button(NamedTuple):
    tag: str  # all that a click tells Python
    label: str
    about: str
    icon: str  # one of Office's own
    key: str
    needs: Needs
    methods: Sequence[str] = ()  # it is grey unless the workbook has names with one of these prefixes; with none, never
    questions: Sequence[Question] = ()


class Menu(NamedTuple):
    label: str
    about: str
    icon: str
    key: str
    buttons: "Sequence[Button | Menu]"

    @property
    def tag(self) -> str:
        return f"menu_{_word(self.label)}"

    @property
    def methods(self) -> Sequence[str]:
        if not all(button.methods for button in self.buttons):
            return []
        return [method for method in METHODS if any(method in button.methods for button in self.buttons)]


HELP = (
    Button("help", "Help", "Open the manual.", "FunctionsLogicalInsertGallery", "H", "nothing"),
    Button(
        "selftest",
        "Self-test",
        "Check xlfish against this Excel, and get a report to paste.",
        "DataValidation",
        "T",
        "nothing",
    ),
)


def _new_menu() -> Menu:
    examples = [
        Button(f"new_{m.name}", m.title, f"An example workbook. {m.about}", "FileNew", m.key, "nothing")
        for m in WORKBOOKS.values()
    ]
    empty = [
        Button(f"empty_{m.name}", m.title + ("..." if m.sizes else ""), m.about, "FileNew", m.key, "sizes", (), m.sizes)
        for m in METHODS.values()
        if m.sizes is not None
    ]
    inner = Menu("Empty", "A workbook of your size, to paste your data into.", "FileNew", "E", empty)
    return Menu("New", "Make an example, or an empty workbook, and open it.", "FileNew", "N", [*examples, inner])


def _import_menu(actions: Sequence[Button]) -> Menu:
    files = [
        Button(f"import_{m.name}", f"{m.title}...", f"A new workbook from {m.imports}.", "FileOpen", m.key, "files")
        for m in METHODS.values()
    ]
    about = "A new workbook from the tables in the one in front, saved or not. That one stays as it is."
    active = [
        Button(f"active_{m.name}", m.title, about, "FileOpen", m.key, "workbook")
        for m in METHODS.values()
        if m is not CHAIN
    ]
    inner = Menu("From this workbook", about, "FileOpen", "B", active)
    about = "As Add a year, with the data from files: whole series, or the new year alone. It lists what they revise."
    year = Button(
        f"{ADD_YEAR.name}_from", f"{ADD_YEAR.label} from files...", about, "FileOpen", "Y", "files", [*METHODS]
    )
    return Menu(
        "Import", "Make a workbook from your own data and open it.", "FileOpen", "I", [*files, inner, *actions, year]
    )


def groups() -> dict[str, list[Button | Menu]]:
    by_menu: dict[str, list[Button]] = {}
    for action in ACTIONS.values():
        by_menu.setdefault(action.menu, []).append(_button(action))
    main: list[Button | Menu] = [_import_menu(by_menu.pop("Import")), *by_menu.pop("")]
    more: list[Button | Menu] = [_new_menu()]
    for label, held in by_menu.items():
        taken = {control.key[0] for control in (*main, *more, *HELP)}
        key = next(key for key in label.upper() + ascii_uppercase if key in ascii_uppercase and key not in taken)
        more.append(Menu(label, f"{', '.join(button.label for button in held)}.", held[0].icon, key, held))
    return {MAIN_GROUP: main, "More": more, "Help": [*HELP]}


def _button(action: Action) -> Button:
    if action is IMPORT_AGAIN:
        return Button(action.name, action.label, action.about, action.icon, action.key, "workbook", [PREFIX])
    methods = list(action.functions)
    kinds = " or ".join(METHODS[method].title for method in methods)
    about = action.about if len(methods) == len(METHODS) else f"{action.about} For a {kinds} workbook."
    return Button(action.name, action.label, about, action.icon, action.key, "workbook", methods)


def controls() -> list[Button | Menu]:
    return [one for group in groups().values() for control in group for one in _with_contents(control)]


def _with_contents(control: Button | Menu) -> list[Button | Menu]:
    inside = control.buttons if isinstance(control, Menu) else ()
    return [control, *(one for held in inside for one in _with_contents(held))]


def buttons() -> list[Button]:
    return [control for control in controls() if isinstance(control, Button)]


def ribbon_xml() -> bytes:
    root = Element("customUI", xmlns=NAMESPACE, onLoad="XlfishRibbon.XlfishLoaded")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="xlfishTab", label="xlfish", keytip="XF")
    for title, members in groups().items():
        group = SubElement(tab, "group", id=f"xlfishGroup{_word(title)}", label=title)
        for control in members:
            _control(group, control).set("size", "large" if title == MAIN_GROUP else "normal")
    return bytes(tostring(root, encoding="utf-8"))


def _word(label: str) -> str:
    return "".join(filter(str.isalnum, label.title()))


def _control(parent: Element, control: Button | Menu) -> Element:
    look = {"id": f"xlfish_{control.tag}", "tag": control.tag, "label": control.label, "imageMso": control.icon,
            "screentip": control.label.rstrip("."), "supertip": control.about, "keytip": control.key}  # fmt: skip
    if control.methods:
        look["getEnabled"] = "XlfishRibbon.XlfishEnabled"
    if isinstance(control, Button):
        return SubElement(parent, "button", look, onAction="XlfishRibbon.XlfishClick")
    menu = SubElement(parent, "menu", look)
    for button in control.buttons:
        _control(menu, button)
    return menu
