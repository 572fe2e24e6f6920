"""The zip of parts that an .xlsx or .xlsm file is, with its sheets and names."""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property

from xlfish.book.xlsx.row_heights import wrapping_styles
from xlfish.book.xlsx.shared_strings import SharedStrings
from xlfish.book.xlsx.text import (
    attributes,
    elements,
    escape,
    own_attributes,
    plain_xml,
    unescape,
    whole_elements,
    with_attributes,
)
from xlfish.book.xlsx.worksheet import Worksheet
from xlfish.cells import Area
from xlfish.report import XlfishError, suggestion

MOST_UNPACKED_BYTES = 2**30
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"
_BARE_SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>{}</sheetData></worksheet>'
)
_AFTER_CALCULATION_SETTINGS = (
    "oleSize|customWorkbookViews|pivotCaches|smartTagPr|smartTagTypes|webPublishing|fileRecoveryPr|"
    "webPublishObjects|extLst|/workbook"
)


class Package:
    def __init__(self, data: bytes, label: str) -> None:
        self._label = label
        if data.startswith(_OLD_OFFICE_FILE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise XlfishError(f"{label} is encrypted. In Excel, remove its password and save it again.")
            raise XlfishError(f"{label} is encrypted or an old .xls file. Save it as .xlsx, with no password.")
        with self._reading():
            self._data = data
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            if sum(entry.file_size for entry in self._zip.infolist()) > MOST_UNPACKED_BYTES:
                raise XlfishError(f"{label} unpacks to over {MOST_UNPACKED_BYTES >> 20:,} MB, which is the limit.")
            (self._main,) = self._related("", "officeDocument").values()
            self._workbook = self._part(self._main)
            parts = self._related(self._main, "worksheet")
            self._sheet_parts = {
                tag["name"]: parts[link]
                for tag, _ in elements("sheet", self._workbook)
                for key, link in tag.items()
                if key.endswith(":id") and link in parts
            }
            self.definitions = [
                (tag["name"].lower(), unescape(text), "localSheetId" in tag)
                for tag, text in elements("definedName", self._workbook)
            ]
        self._sheets: dict[str, Worksheet] = {}

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError) as error:
            raise XlfishError(f"{self._label} is not an .xlsx workbook, or it is damaged.") from error

    def _part(self, name: str) -> str:
        return plain_xml(self._zip.read(name))

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of this kind that a part links to, by the link's id."""
        folder, name = posixpath.split(part)
        links = posixpath.join(folder, "_rels", f"{name}.rels")
        if links not in self._zip.namelist():
            return {}
        return {
            tag["Id"]: posixpath.normpath(posixpath.join("/", folder, tag["Target"])).lstrip("/")
            for tag, _ in elements("Relationship", self._part(links))
            if tag["Type"].endswith("/" + kind)
        }

    @cached_property
    def _shared_strings(self) -> SharedStrings:
        with self._reading():
            part = next(iter(self._related(self._main, "sharedStrings").values()), "")
            return SharedStrings(part and self._part(part), part)

    @cached_property
    def wrapping_styles(self) -> set[str]:
        with self._reading():
            parts = self._related(self._main, "styles").values()
            return {style for part in parts for style in wrapping_styles(self._part(part))}

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheet_parts)

    @cached_property
    def _sheets_by_lower_case(self) -> dict[str, str]:
        return {name.lower(): name for name in self._sheet_parts}

    def sheet(self, name: str) -> Worksheet:
        if name not in self._sheet_parts:
            raise XlfishError(f"This workbook has no sheet called {name}.{suggestion(name, self.sheet_names)}")
        if name not in self._sheets:
            with self._reading():
                sheet = Worksheet(name, self._part(self._sheet_parts[name]), lambda: self._shared_strings)
                _ = sheet.formulas
            self._sheets[name] = sheet
        return self._sheets[name]

    def area(self, address: str) -> Area | None:
        """The cells at an address, if they are in this workbook."""
        area = Area.parse(address)
        sheets = self._sheets_by_lower_case
        return area._replace(sheet=sheets[area.sheet.lower()]) if area and area.sheet.lower() in sheets else None

    def excel_tables(self) -> dict[str, Area]:
        with self._reading():
            return {
                tag["displayName"].lower(): area._replace(sheet=sheet)
                for sheet, part in self._sheet_parts.items()
                for table in self._related(part, "table").values()
                for tag, _ in elements("table", self._part(table))
                if (area := Area.parse(f"x!{tag['ref']}"))
            }

    @property
    def _tabs(self) -> dict[str, str]:
        return {own_attributes(tab)["name"]: tab for tab in whole_elements("sheet", self._workbook)}

    def is_hidden(self, sheet: str) -> bool:
        return own_attributes(self._tabs[sheet]).get("state", "visible") != "visible"

    def set_hidden(self, sheets: Collection[str], is_hidden: bool) -> None:
        tabs = self._tabs
        for sheet in sheets:
            tab = with_attributes(tabs[sheet], state="hidden" if is_hidden else None)
            self._workbook = self._workbook.replace(tabs[sheet], tab)
        for view in whole_elements("workbookView", self._workbook)[:1] if is_hidden else ():
            if (active := list(tabs)[int(own_attributes(view).get("activeTab", 0))]) in sheets:  # Excel would show it
                first = next(at for at, sheet in enumerate(tabs) if not self.is_hidden(sheet))
                self._workbook = self._workbook.replace(view, with_attributes(view, activeTab=first, firstSheet=None))
                self.sheet(active).unselect()

    def redefine(self, name: str, area: Area) -> None:
        def replacement(match: re.Match[str]) -> str:
            tag = attributes(match[1])
            is_it = tag["name"].lower() == name and "localSheetId" not in tag
            return match[1] + escape(area.absolute) if is_it else match[0]

        if not any(other == name and not local for other, _, local in self.definitions):
            added = f'<definedName name="{name}"></definedName></definedNames>'
            self._workbook = self._workbook.replace("</definedNames>", added)
            self.definitions.append((name, "", False))
        self._workbook = re.sub(r"(<definedName\b[^>]*>)[^<]*", replacement, self._workbook)
        self.definitions = [
            (other, area.absolute if other == name and not local else text, local)
            for other, text, local in self.definitions
        ]

    def to_bytes(self, only_sheets: Collection[str] | None = None) -> bytes:
        """The file. With `only_sheets`, a quick uncompressed copy in which the others keep only their formulas."""
        new = {self._main: self._calculating_on_load()}
        new |= self._shared_strings.changed_parts() if "_shared_strings" in vars(self) else {}
        for name, part in self._sheet_parts.items():
            if only_sheets is not None and name not in only_sheets:
                new[part] = _BARE_SHEET.format(self.sheet(name).rows_with_formulas())
            elif name in self._sheets and self._sheets[name].changed:
                new[part] = self._sheets[name].xml()
        output = io.BytesIO()
        packing = zipfile.ZIP_DEFLATED if only_sheets is None else zipfile.ZIP_STORED
        with self._reading(), zipfile.ZipFile(output, "w") as archive:
            for part in dict.fromkeys(self._zip.namelist()):
                if part in new:
                    archive.writestr(zipfile.ZipInfo(part), new[part], packing, compresslevel=1)
                else:
                    self._copy_packed(part, archive, output)
        return output.getvalue()

    def _copy_packed(self, part: str, archive: zipfile.ZipFile, output: io.BytesIO) -> None:
        """zipfile can only unpack a part and pack it again, which takes a second for a long sheet."""
        old, new = self._zip.getinfo(part), zipfile.ZipInfo(part)
        self._zip.open(part).close()  # which checks its header
        start = old.header_offset + 30 + sum(struct.unpack_from("<HH", self._data, old.header_offset + 26))
        new.compress_type, new.CRC, new.header_offset = old.compress_type, old.CRC, output.tell()
        new.compress_size, new.file_size, new.external_attr = old.compress_size, old.file_size, 0o600 << 16
        output.write(new.FileHeader() + self._data[start : start + old.compress_size])
        archive.filelist.append(new)
        archive.start_dir = output.tell()

    @property
    def was_saved_uncalculated(self) -> bool:
        """Excel marks a file so if formulas were waiting, in manual mode, when it was saved."""
        return any(tag.get("calcCompleted") in ("0", "false") for tag, _ in elements("calcPr", self._workbook))

    def _calculating_on_load(self) -> str:
        """The workbook part, set to make Excel recalculate everything when it opens the file."""
        xml = re.sub(r"""\sfullCalcOnLoad=["']\w+["']""", "", self._workbook)
        if "<calcPr" in xml:
            return xml.replace("<calcPr", '<calcPr fullCalcOnLoad="1"', 1)
        lists = max(xml.rfind("</sheets>"), xml.rfind("</definedNames>"))
        settings = r'<calcPr fullCalcOnLoad="1"/>\g<0>'
        return xml[:lists] + re.sub(rf"<(?:{_AFTER_CALCULATION_SETTINGS})\b", settings, xml[lists:], count=1)
