Option Explicit
' What the ribbon calls: to ask which buttons suit the workbook in front, and for a click.

Private ribbon As Object            ' Nothing once VBA has been reset, by End or by an error in the editor
Private knownBook As String
Private knownPrefixes As String

Public Sub XlfishLoaded(loaded As IRibbonUI)
    Set ribbon = loaded
End Sub

' Excel keeps the answer until XlfishRefresh. So in any doubt a button is left on, and Python decides.
Public Sub XlfishEnabled(control As IRibbonControl, ByRef enabled As Variant)
    Dim book As Object, prefixes As String, method As Variant
    enabled = True
    If ribbon Is Nothing Then Exit Sub
    On Error GoTo doubtful
    Set book = XlfishActiveBook()
    If Not book Is Nothing Then prefixes = PrefixesIn(book)
    For Each method In Split(XlfishMethods(control.Tag), " ")
        If InStr(prefixes, " " & method & "_ ") > 0 Then Exit Sub
    Next method
    enabled = False
doubtful:
End Sub

Public Sub XlfishRefresh(Optional unused As Boolean)    ' the argument keeps it out of the macro list
    knownBook = ""
    On Error Resume Next
    If Not ribbon Is Nothing Then ribbon.Invalidate
End Sub

' Excel hands the ribbon over only as it loads an add-in. So one that has lost it closes itself, and leaves
' Excel an appointment for which it must be opened again.
Public Sub XlfishRecover(Optional unused As Boolean)
    If ribbon Is Nothing Then Application.OnTime Now, OwnMacro("XlfishReload")
End Sub

Public Sub XlfishReload(Optional unused As Boolean)
    If XlfishIsBusy() Or Not ribbon Is Nothing Then Exit Sub
    Application.OnTime DateAdd("s", 1, Now), OwnMacro("XlfishRefresh")
    ThisWorkbook.Close False
End Sub

Private Function OwnMacro(ByVal procedure As String) As String
    OwnMacro = "'" & Replace(ThisWorkbook.FullName, "'", "''") & "'!" & procedure
End Function

Public Function XlfishActiveBook() As Object
    If Not InProtectedView() Then Set XlfishActiveBook = ActiveWorkbook
End Function

' As in running.methods_in, one name of the whole workbook is enough, even a broken one: Rebuild must be in reach.
Private Function PrefixesIn(ByVal book As Object) As String
    Dim named As Object, title As String, prefix As String
    If knownBook <> book.Name & vbTab & book.Names.Count Then
        knownBook = ""
        knownPrefixes = " "
        For Each named In book.Names
            title = LCase$(named.Name)
            prefix = Left$(title, InStr(title, "_"))
            If InStr(title, "!") = 0 And InStr(knownPrefixes, " " & prefix & " ") = 0 Then
                knownPrefixes = knownPrefixes & prefix & " "
            End If
        Next named
        knownBook = book.Name & vbTab & book.Names.Count
    End If
    PrefixesIn = knownPrefixes
End Function

Public Sub XlfishClick(control As IRibbonControl)
    Dim needs As String, answers As String
    needs = XlfishNeeds(control.Tag)
    If needs = "" Then Exit Sub
    If XlfishIsBusy() Then          ' no dialog, which would keep the running Python from Excel
        Application.StatusBar = "xlfish is still working. Wait for its message, or press Esc to cancel."
        Beep
    ElseIf needs = "workbook" And InProtectedView() Then
        MsgBox "This workbook is in Protected View. Click Enable Editing, then try again.", vbInformation, "xlfish"
    ElseIf needs = "workbook" And ActiveWorkbook Is Nothing Then
        MsgBox "No workbook is open. Open one, or make one with New.", vbInformation, "xlfish"
    ElseIf needs = "files" Then
        answers = PickFiles()
        If answers <> "" Then XlfishStart control, answers
    ElseIf needs = "sizes" Then
        If IsAnswered(XlfishQuestions(control.Tag), answers) Then XlfishStart control, answers
    Else
        XlfishStart control, ""
    End If
End Sub

' Each line has a question and its usual answer. Cancel gives an empty one.
Private Function IsAnswered(ByVal questions As String, ByRef answers As String) As Boolean
    Dim question As Variant, parts As Variant, answer As String
    For Each question In Split(questions, vbLf)
        parts = Split(question, vbTab)
        answer = Trim$(Replace(Replace(InputBox(parts(0), "xlfish", parts(1)), vbTab, " "), vbLf, " "))
        If answer = "" Then Exit Function
        answers = answers & vbTab & answer
    Next question
    IsAnswered = True
End Function

Private Function InProtectedView() As Boolean
    Dim host As Object, view As Object
    On Error Resume Next            ' late binding, because not every Excel has this
    Set host = Application
    Set view = host.ActiveProtectedViewWindow
    InProtectedView = Not view Is Nothing
End Function

Private Function PickFiles() As String
    Dim picked As Variant, i As Long
    #If Mac Then
        Do                          ' a Mac's picker takes one file at a time
            picked = Application.GetOpenFilename()
            If VarType(picked) <> vbString Then Exit Do
            PickFiles = PickFiles & vbTab & picked
        Loop While MsgBox("Add another file?", vbYesNo + vbQuestion, "xlfish") = vbYes
    #Else
        picked = Application.GetOpenFilename("All files (*.*),*.*", 1, "xlfish: choose all the files to import", , True)
        If Not IsArray(picked) Then Exit Function
        For i = LBound(picked) To UBound(picked)
            PickFiles = PickFiles & vbTab & picked(i)
        Next i
    #End If
End Function
