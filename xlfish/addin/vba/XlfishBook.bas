Option Explicit
Option Private Module
' Many answers in one call, for Python (book/excel/shortcuts.py): each call from outside Excel is slow.

Private Const PAGE_LENGTH As Long = 30000   ' under the longest text that Excel is known to pass on
Private unsent As String

' A line for each name and each sheet. A page ends in ">" if there is another, and the last in ".".
Public Function XlfishOutline(ByVal bookName As String, ByVal isNextPage As Boolean) As String
    Dim one As Object
    If IsFromWorkbook() Then Exit Function
    On Error GoTo failed            ' or VBA would show its own dialog, and Python would wait
    If Not isNextPage Then
        unsent = ""
        For Each one In Workbooks(bookName).Names
            unsent = unsent & NameLine(one)
        Next one
        For Each one In Workbooks(bookName).Worksheets
            unsent = unsent & SheetLine(one)
        Next one
    End If
    XlfishOutline = NextPage()
failed:
End Function

' A line for each block of merged cells, in pages likewise.
Public Function XlfishMerged(ByVal bookName As String, ByVal isNextPage As Boolean) As String
    Dim sheet As Object, used As Object
    If IsFromWorkbook() Then Exit Function
    On Error GoTo failed
    If Not isNextPage Then
        unsent = ""
        For Each sheet In Workbooks(bookName).Worksheets
            Set used = sheet.UsedRange
            AddMerged sheet, used.Row, used.Column, used.Row + used.Rows.Count - 1, used.Column + used.Columns.Count - 1
        Next sheet
    End If
    XlfishMerged = NextPage()
failed:
End Function

Private Function NextPage() As String
    NextPage = Left$(unsent, PAGE_LENGTH) & vbLf & IIf(Len(unsent) > PAGE_LENGTH, ">", ".")
    unsent = Mid$(unsent, PAGE_LENGTH + 1)
End Function

' Found by halving. MergeCells is Null for a block of which only some cells are merged.
Private Sub AddMerged(ByVal sheet As Object, ByVal firstRow As Long, ByVal firstColumn As Long, _
        ByVal lastRow As Long, ByVal lastColumn As Long)
    Dim found As Variant, whole As Object
    found = sheet.Range(sheet.Cells(firstRow, firstColumn), sheet.Cells(lastRow, lastColumn)).MergeCells
    If IsNull(found) Then found = True
    If Not found Then Exit Sub
    If firstRow < lastRow Then
        AddMerged sheet, firstRow, firstColumn, (firstRow + lastRow) \ 2, lastColumn
        AddMerged sheet, (firstRow + lastRow) \ 2 + 1, firstColumn, lastRow, lastColumn
    ElseIf firstColumn < lastColumn Then
        AddMerged sheet, firstRow, firstColumn, lastRow, (firstColumn + lastColumn) \ 2
        AddMerged sheet, firstRow, (firstColumn + lastColumn) \ 2 + 1, lastRow, lastColumn
    Else
        Set whole = sheet.Cells(firstRow, firstColumn).MergeArea
        If whole.Row = firstRow And whole.Column = firstColumn Then
            unsent = unsent & sheet.Name & vbTab & whole.Address & vbLf
        End If
    End If
End Sub

Public Function XlfishCells(ByVal bookName As String, ByVal sheetName As String, ByVal address As String, _
        ByVal areFormulas As Boolean) As Variant
    Dim block As Object
    If IsFromWorkbook() Then Exit Function
    On Error GoTo failed
    Set block = Workbooks(bookName).Worksheets(sheetName).Range(address)
    If areFormulas Then XlfishCells = Array(block.Formula) Else XlfishCells = Array(block.Value2)
failed:
End Function

' For Rebuild and Add a year, which carry unsaved changes too. The workbook itself is not saved.
Public Function XlfishSaveCopy(ByVal bookName As String, ByVal path As String) As Boolean
    If IsFromWorkbook() Then Exit Function
    On Error GoTo failed
    Workbooks(bookName).SaveCopyAs path
    XlfishSaveCopy = True
failed:
End Function

' Each line has a sheet, an address, and the name to point there; or with no name, the cells are cleared.
' The last line is ".". Returns how many lines were done.
Public Function XlfishChange(ByVal bookName As String, ByVal changes As String) As Long
    Dim book As Object, one As Object, known As New Collection, change As Variant, parts As Variant, block As Object
    If IsFromWorkbook() Or Right$(changes, 2) <> vbLf & "." Then Exit Function
    On Error GoTo failed
    Set book = Workbooks(bookName)
    For Each one In book.Names      ' looking one up would give a sheet's own copy, if that sheet were active
        If InStr(changes, vbTab & LCase$(one.Name) & vbLf) > 0 Then known.Add one, LCase$(one.Name)
    Next one
    For Each change In Split(Left$(changes, Len(changes) - 2), vbLf)
        parts = Split(change, vbTab)
        Set block = book.Worksheets(parts(0)).Range(parts(1))
        If parts(2) = "" Then
            block.Value2 = ""
        Else
            PointName book, known, parts(2), "='" & Replace(parts(0), "'", "''") & "'!" & block.Address
        End If
        XlfishChange = XlfishChange + 1
    Next change
failed:
End Function

Private Sub PointName(ByVal book As Object, ByVal known As Collection, ByVal title As String, ByVal target As String)
    Dim one As Object
    On Error Resume Next
    Set one = known(title)
    On Error GoTo 0
    If one Is Nothing Then book.Names.Add title, target Else one.RefersTo = target
End Sub

' A cell's formula and a shape's macro have a caller. Python has none.
Private Function IsFromWorkbook() As Boolean
    On Error Resume Next
    IsFromWorkbook = TypeName(Application.Caller) = "Range" Or TypeName(Application.Caller) = "String"
End Function

Private Function NameLine(ByVal one As Object) As String
    On Error Resume Next            ' some of Excel's own hidden names cannot be read
    NameLine = "name" & vbTab & one.Name & vbTab & Replace(Replace(one.RefersTo, vbLf, " "), vbTab, " ") & vbLf
End Function

Private Function SheetLine(ByVal sheet As Object) As String
    Dim used As Object, lastRow As Long
    Set used = sheet.UsedRange
    lastRow = used.Row + used.Rows.Count - 1
    SheetLine = "sheet" & vbTab & sheet.Name & vbTab & lastRow & vbTab & (used.Column + used.Columns.Count - 1) & _
        vbTab & LastFormulaRow(sheet, lastRow) & Flag(sheet.Visible <> xlSheetVisible) & _
        Flag(sheet.ProtectContents) & Flag(IsFiltered(sheet)) & vbLf
End Function

Private Function Flag(ByVal isSet As Boolean) As String
    Flag = vbTab & IIf(isSet, "1", "0")
End Function

' Found by halving. HasFormula is Null for rows of which only some cells have one.
Private Function LastFormulaRow(ByVal sheet As Object, ByVal lastRow As Long) As Long
    Dim low As Long, high As Long, middle As Long, found As Variant
    high = lastRow
    Do While low < high
        middle = (low + high + 1) \ 2
        found = sheet.Range(middle & ":" & high).HasFormula
        If IsNull(found) Then found = True
        If found Then low = middle Else high = middle - 1
    Loop
    LastFormulaRow = low
End Function

' The sheet does not answer for a table's filter unless the active cell is in that table.
Private Function IsFiltered(ByVal sheet As Object) As Boolean
    Dim table As Object
    IsFiltered = sheet.FilterMode
    For Each table In sheet.ListObjects
        If table.ShowAutoFilter Then IsFiltered = IsFiltered Or table.AutoFilter.FilterMode
    Next table
End Function
