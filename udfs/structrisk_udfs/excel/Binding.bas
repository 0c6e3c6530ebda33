Option Explicit
Option Private Module

Private Const TRIALS As Long = 6

' Excel may not connect a file's calls to this add-in as it opens the file. They then show #NAME?
' at the next edit. Entering them again connects them.
Public Sub StructriskBind(ByVal book As Workbook)
    Dim sheet As Worksheet, wasSaved As Boolean, calculationMode As Long
    If book.IsAddin Or HasOwnFunctions(book) Then Exit Sub
    wasSaved = book.Saved
    PointLinksHere book
    If IsUnbound(book) Then
        calculationMode = Application.Calculation
        Application.Calculation = xlCalculationManual
        For Each sheet In book.Worksheets
            EnterCallsAgain sheet
        Next sheet
        Application.Calculation = calculationMode
    End If
    book.Saved = wasSaved
End Sub

Private Function HasOwnFunctions(ByVal book As Workbook) As Boolean
    On Error GoTo absent
    HasOwnFunctions = book.Names("sr_NCOL").Name <> ""
absent:
End Function

' A colleague's workbook names the place of the colleague's add-in.
Private Sub PointLinksHere(ByVal book As Workbook)
    Dim links As Variant, link As Variant, ending As String
    On Error GoTo done
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    ending = "\" & LCase$(ThisWorkbook.Name)
    For Each link In links
        If Right$("\" & LCase$(link), Len(ending)) = ending Then
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        End If
    Next link
done:
End Sub

Private Function IsUnbound(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet, cell As Range, found As Range
    For Each sheet In book.Worksheets
        If WrittenForAddIn(book) Then TryFirstCalls sheet
        Set found = FormulaCells(sheet, False)
        If Not found Is Nothing Then
            For Each cell In found
                If CStr(cell.Value2) = CStr(CVErr(xlErrName)) Then IsUnbound = CallsOurs(cell.Formula)
                If IsUnbound Then Exit Function
            Next cell
        End If
    Next sheet
End Function

Private Function WrittenForAddIn(ByVal book As Workbook) As Boolean
    On Error GoTo another
    WrittenForAddIn = book.CustomDocumentProperties("structrisk functions").Value = "addin"
another:
End Function

' Saved values hide the fault. One formula would not do, since it may never reach its call.
Private Sub TryFirstCalls(ByVal sheet As Worksheet)
    Dim cell As Range, found As Range, tried As Long
    Set found = FormulaCells(sheet, True)
    If found Is Nothing Then Exit Sub
    For Each cell In found
        If CallsOurs(cell.Formula) Then
            Whole(cell).Calculate
            tried = tried + 1
            If tried = TRIALS Then Exit Sub
        End If
    Next cell
End Sub

' A protected sheet refuses, and is left as it is.
Private Sub EnterCallsAgain(ByVal sheet As Worksheet)
    Dim cell As Range, found As Range
    On Error GoTo done
    Set found = FormulaCells(sheet, True)
    If found Is Nothing Then Exit Sub
    For Each cell In found
        If cell.Address = Whole(cell).Cells(1, 1).Address Then
            If CallsOurs(cell.Formula) Then EnterAgain cell
        End If
    Next cell
done:
End Sub

' As Object, so that this still compiles in an Excel whose formulas do not spill.
Private Sub EnterAgain(ByVal cell As Object)
    If cell.HasArray Then
        ' FormulaArray takes only 255 characters.
        cell.CurrentArray.Replace "=", "=", xlPart
    ElseIf CanSpill(cell) Then
        cell.Formula2 = Replace(cell.Formula2, "_xludf.", "", 1, -1, vbTextCompare)
    Else
        cell.Formula = Replace(cell.Formula, "_xludf.", "", 1, -1, vbTextCompare)
    End If
End Sub

Private Function CanSpill(ByVal cell As Object) As Boolean
    On Error GoTo older
    CanSpill = cell.Formula2 <> ""
older:
End Function

Private Function Whole(ByVal cell As Range) As Range
    Set Whole = cell
    If cell.HasArray Then Set Whole = cell.CurrentArray
End Function

' Every formula, or only those that show an error. Nothing if there are none.
Private Function FormulaCells(ByVal sheet As Worksheet, ByVal every As Boolean) As Range
    On Error GoTo none
    If every Then
        Set FormulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    Else
        Set FormulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
    End If
none:
End Function

Private Function CallsOurs(ByVal formula As String) As Boolean
    Dim pieces As Variant, place As Long, start As Long
    pieces = Split(UCase$(formula), "(")
    For place = 0 To UBound(pieces) - 1
        For start = Len(pieces(place)) To 1 Step -1
            If Not Mid$(pieces(place), start, 1) Like "[A-Z0-9_]" Then Exit For
        Next start
        CallsOurs = StructriskHasFunction(Mid$(pieces(place), start + 1))
        If CallsOurs Then Exit Function
    Next place
End Function
