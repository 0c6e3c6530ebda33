Option Explicit
Option Private Module

Private Const REFUSED As Long = vbObjectError + 1000

Public Sub StructriskNewSchedule(control As IRibbonControl)
    Dim target As String
    On Error GoTo failed
    target = ChosenPath("Member schedule", ".xlsx")
    If target = "" Then Exit Sub
    Ask "new_schedule", Array(target)
    Workbooks.Open target
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

Public Sub StructriskImportModel(control As IRibbonControl)
    Dim files As Variant, target As String
    On Error GoTo failed
    files = Application.GetOpenFilename("All files (*.*), *.*", 1, _
        "Choose the model, with any files of design results", , True)
    If Not IsArray(files) Then Exit Sub
    target = ChosenPath(WithoutEnding(files(LBound(files))) & "-targets", ".xlsx")
    If target = "" Then Exit Sub
    AssessInto target, "import_model", Array(Join(files, vbLf), target, "")
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

Public Sub StructriskAssess(control As IRibbonControl)
    Dim table As Range, target As String
    On Error GoTo failed
    NeedCells
    Set table = Intersect(Selection, ActiveSheet.UsedRange)
    If table Is Nothing Then Set table = ActiveCell
    If table.Areas.Count > 1 Then Err.Raise REFUSED, , "Select one block of cells, with its header."
    If table.Rows.Count = 1 Then Set table = table.CurrentRegion
    target = ChosenPath("Member targets", ".xlsx")
    If target = "" Then Exit Sub
    ' Value, not Value2: a span that Excel took for a date must not pass as a number.
    AssessInto target, "assess", Array(table.Value, table.Row, ActiveWorkbook.Name, target, "")
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

' Python cannot replace a workbook that Excel has open.
Public Sub StructriskUpdate(control As IRibbonControl)
    Dim workbookPath As String, reply As String, faultNumber As Long
    On Error GoTo failed
    NeedCells
    If ActiveWorkbook.Path = "" Then Err.Raise REFUSED, , "Open a workbook from Import model first."
    If MsgBox("Save and close " & ActiveWorkbook.Name & ", read its source files again, and " _
        & "open it?", vbYesNo + vbQuestion, "structrisk") <> vbYes Then Exit Sub
    workbookPath = ActiveWorkbook.FullName
    ActiveWorkbook.Save
    ActiveWorkbook.Close False
    On Error Resume Next
    reply = Ask("update", Array(workbookPath))
    faultNumber = Err.Number
    If faultNumber <> 0 Then reply = Err.Description
    On Error GoTo failed
    Workbooks.Open workbookPath
    If faultNumber <> 0 Then Err.Raise faultNumber, , reply
    MsgBox reply, vbInformation, "structrisk"
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

Public Sub StructriskReport(control As IRibbonControl)
    Dim target As String
    On Error GoTo failed
    NeedCells
    target = ChosenPath(WithoutEnding(ActiveWorkbook.Name), ".pdf")
    If target = "" Then Exit Sub
    MsgBox Ask("report", Array(ScratchCopy(), target)), vbInformation, "structrisk"
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

Public Sub StructriskExplain(control As IRibbonControl)
    Dim cell As Range, first As Range, tableName As String, tableRow As Long
    Dim expressions As Variant, arguments() As Variant, place As Long
    On Error GoTo failed
    NeedCells
    Set cell = ActiveCell
    Set first = FirstOfArray(cell)
    If Not cell.ListObject Is Nothing Then
        tableName = cell.ListObject.Name
        tableRow = cell.Row - cell.ListObject.DataBodyRange.Row + 1
    End If
    expressions = Ask("expressions", Array(first.Formula, tableName, tableRow))
    ReDim arguments(0 To 4 + UBound(expressions))
    arguments(0) = first.Formula
    arguments(1) = cell.Row - first.Row
    arguments(2) = cell.Column - first.Column
    arguments(3) = cell.Value2
    For place = 0 To UBound(expressions)
        arguments(4 + place) = StructriskValue(cell.Worksheet.Evaluate(expressions(place)))
    Next place
    ShowWorking Ask("explain", arguments)
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

Public Sub StructriskSaveValues(control As IRibbonControl)
    Dim target As String
    On Error GoTo failed
    NeedCells
    target = ChosenPath("Values only", OwnEnding())
    If target = "" Then Exit Sub
    MsgBox Ask("save_values", Array(ScratchCopy(), target)), vbInformation, "structrisk"
    Exit Sub
failed:
    Complain Err.Number, Err.Description
End Sub

' Python answers with a question until it has all that it needs. The answers go in the last argument.
Private Sub AssessInto(ByVal target As String, ByVal action As String, ByVal arguments As Variant)
    Dim reply As String, last As Long
    last = UBound(arguments)
    reply = Ask(action, arguments)
    Do While Left$(reply, 1) = "?"
        arguments(last) = arguments(last) & InputBox(Mid$(reply, 2), "structrisk") & vbLf
        reply = Ask(action, arguments)
    Loop
    Workbooks.Open target
    MsgBox reply, vbInformation, "structrisk"
End Sub

Private Function Ask(ByVal action As String, ByVal arguments As Variant) As Variant
    Dim answer As Variant
    answer = StructriskServer().CallUDF("structrisk_udfs.excel.ribbon", action, arguments)
    If VarType(answer) = vbString Then
        If StructriskErrorNumber(answer) <> 0 Then
            Err.Raise REFUSED, , Mid$(answer, InStr(answer, " ") + 1)
        End If
    End If
    Ask = answer
End Function

Private Sub Complain(ByVal errorNumber As Long, ByVal message As String)
    If errorNumber <> REFUSED Then
        message = message & vbNewLine & vbNewLine & "If this persists, run structrisk-addin check."
    End If
    MsgBox message, vbExclamation, "structrisk"
End Sub

Private Sub NeedCells()
    If TypeName(Selection) <> "Range" Then Err.Raise REFUSED, , "Select a cell in a workbook first."
End Sub

' The active workbook as it stands, in a file that Python removes.
Private Function ScratchCopy() As String
    Dim scratch As String
    scratch = Ask("scratch_path", Array(WithoutEnding(ActiveWorkbook.Name) & OwnEnding()))
    Application.Calculate
    ActiveWorkbook.SaveCopyAs scratch
    ScratchCopy = scratch
End Function

Private Function OwnEnding() As String
    OwnEnding = IIf(ActiveWorkbook.FileFormat = xlOpenXMLWorkbookMacroEnabled, ".xlsm", ".xlsx")
End Function

Private Function WithoutEnding(ByVal fileName As String) As String
    WithoutEnding = fileName
    If InStrRev(fileName, ".") > 1 Then WithoutEnding = Left$(fileName, InStrRev(fileName, ".") - 1)
End Function

' Empty text if the user thinks better of it.
Private Function ChosenPath(ByVal suggestion As String, ByVal ending As String) As String
    Dim chosen As Variant
    chosen = Application.GetSaveAsFilename(suggestion & ending, _
        IIf(ending = ".pdf", "PDF", "Excel workbook") & " (*" & ending & "), *" & ending)
    If VarType(chosen) <> vbString Then Exit Function
    If FileExists(chosen) Then
        If MsgBox("Replace " & chosen & "?", vbYesNo + vbDefaultButton2, "structrisk") <> vbYes Then
            Exit Function
        End If
    End If
    ChosenPath = chosen
End Function

' As Object, so that this still compiles in an Excel whose formulas do not spill.
Private Function FirstOfArray(ByVal cell As Object) As Range
    Set FirstOfArray = cell
    If cell.HasArray Then Set FirstOfArray = cell.CurrentArray.Cells(1, 1)
    On Error GoTo done
    If cell.HasSpill Then Set FirstOfArray = cell.SpillParent
done:
End Function

Private Sub ShowWorking(ByVal working As Variant)
    Dim block As Range
    Set block = Workbooks.Add(xlWBATWorksheet).Worksheets(1).Range("A1")
    Set block = block.Resize(UBound(working, 1) + 1, UBound(working, 2) + 1)
    block.Value = working
    block.HorizontalAlignment = xlLeft
    block.ColumnWidth = 16
    block.Worksheet.Range("B:C,F:F").ColumnWidth = 48
    block.WrapText = True
    block.VerticalAlignment = xlTop
    block.Rows(1).Font.Bold = True
    block.Worksheet.Parent.Saved = True
End Sub
