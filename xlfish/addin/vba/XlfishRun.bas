Option Explicit
' One run of Python, from its start to its one message. The command holds only the button's own tag.
' Python asks for the workbook's name and any chosen files afterwards, so no shell ever sees them.
' On Windows the macro waits for Python. On a Mac it cannot, so Python's last call ends the run.

Private Const SECONDS_TO_START As Long = 120
Private isRunning As Boolean
Private mayStart As Boolean
Private startedAt As Date
Private usersCalculation As Long
Private runningTag As String
Private request As String
Private reply As String
Private replyIcon As Long

' It takes the control and not its tag, because a button in somebody's workbook can pass only text and numbers.
Public Sub XlfishStart(control As IRibbonControl, ByVal answers As String)
    Dim book As Object
    On Error GoTo failed
    isRunning = True
    runningTag = control.Tag
    startedAt = Now
    request = vbTab
    If Not XlfishActiveBook() Is Nothing Then request = ActiveWorkbook.Name & vbTab & ActiveWorkbook.Path
    If ActiveWorkbook Is Nothing Then Workbooks.Add     ' Python finds Excel through a workbook's window
    request = request & answers
    For Each book In Workbooks
        request = request & vbLf & book.Name
    Next book
    usersCalculation = Application.Calculation
    IgnoreEscape                    ' Python watches for Esc; it must not also break into this macro
    Application.StatusBar = "xlfish: starting"
    mayStart = True
    RunPython "import xlfish.addin.start as start;start.click('" & runningTag & "')"
    GoTo finished
failed:
    XlfishTell "Python could not be started (" & Err.Description & "). Your organisation may stop Office " & _
        "from starting programs. In a terminal, xlfish run BOOK.xlsx does the same work. " & XlfishCure(), vbCritical
    Resume finished
finished:
    mayStart = False
    #If Mac Then
    #Else
        Finish
    #End If
End Sub

' xlwings' launchers ask this first. It is true once for each click, so a formula or a button in somebody's
' workbook cannot use them to run a command.
Public Function XlfishMayStart() As Boolean
    XlfishMayStart = mayStart
    mayStart = False
End Function

' A line of the active workbook's name, its folder and the chosen files or sizes; then a line for each open workbook.
Public Function XlfishRequest(ByVal tag As String) As String
    If tag <> runningTag Then Exit Function     ' a Python that was given up must not take a later click's workbook
    XlfishRequest = request
    request = ""
End Function

' The last word on a run.
Public Sub XlfishTell(ByVal text As String, ByVal icon As Long)
    reply = text
    replyIcon = icon
    #If Mac Then
        Finish
    #End If
End Sub

' On a Mac, the shell around Python calls this if Python fails. The argument keeps it out of the macro list.
Public Sub XlfishStopped(Optional unused As Boolean)
    If isRunning Then ShowError XlfishMacLog()
End Sub

' First ends a run whose Python has gone without a word, as when macOS does not let it control Excel.
Public Function XlfishIsBusy() As Boolean
    #If Mac Then
        Dim written As String
        If isRunning Then
            written = LogText(XlfishMacLog())
            If InStr(written, XLFISH_ENDED & "0") > 0 Then
                Finish
            ElseIf InStr(written, XLFISH_ENDED) > 0 Then
                XlfishStopped
            ElseIf request <> "" And Abs(DateDiff("s", startedAt, Now)) > SECONDS_TO_START Then
                XlfishStopped
            End If
        End If
    #End If
    XlfishIsBusy = isRunning
End Function

' xlwings' launchers call this by this name.
Public Sub ShowError(ByVal logFile As String, Optional ByVal detail As String = "")
    XlfishTell "Python stopped before xlfish had finished. " & XlfishCure() & vbLf & vbLf & _
        Right$(LogText(logFile) & detail, 400), vbCritical
End Sub

Public Function XlfishCure() As String
    #If Mac Then
        Const INSTALLER As String = "Install on Mac.command"
    #Else
        Const INSTALLER As String = "Install on Windows.cmd"
    #End If
    XlfishCure = "Double-click """ & INSTALLER & """ again: it mends what it can, and looks for the cause."
End Function

' In Excel's own folder, which it may read without asking. Not xlwings.log, which is xlwings' own add-in's.
Public Function XlfishMacLog() As String
    XlfishMacLog = Environ("HOME") & "/xlwings-xlfish.log"
End Function

Private Function LogText(ByVal logFile As String) As String
    On Error Resume Next            ' there is none if the shell never ran
    LogText = ReadFile(logFile)
End Function

Private Sub Finish()
    Dim text As String
    text = reply
    reply = ""
    request = ""
    isRunning = False
    On Error Resume Next            ' with no workbook left open, there is no calculation mode
    If usersCalculation <> 0 Then Application.Calculation = usersCalculation
    usersCalculation = 0
    Application.StatusBar = False
    Application.ScreenUpdating = True
    If text <> "" Then MsgBox text, replyIcon, "xlfish"
    XlfishRefresh
    XlfishRecover
End Sub

Private Sub IgnoreEscape()
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled
End Sub
