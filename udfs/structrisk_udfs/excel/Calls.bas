Option Explicit
Option Private Module

' Excel turns a whole array into #VALUE! if one of its texts is longer than this.
Private Const LONGEST_TEXT As Long = 255
Private Const RETRY_SECONDS As Long = 30

Private retryAfter As Date
Private startFault As String

' The result of a cell function. It is #N/A if Python cannot be reached.
Public Function StructriskCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    On Error GoTo failed
    StructriskCall = WithErrors(StructriskServer().CallUDF("structrisk_udfs", functionName, arguments))
    Exit Function
failed:
    If functionName = "EXPLAIN" Then
        StructriskCall = ForCell("Python did not answer. Run structrisk-addin check. " _
            & Err.Description)
    Else
        StructriskCall = CVErr(xlErrNA)
    End If
End Function

' After a failed start, wait before another: otherwise every cell would start a Python of its own.
Public Function StructriskServer() As Object
    If Now < retryAfter Then Err.Raise 1000, , startFault
    ' There the start would fail only after two minutes.
    If InStr(1, Application.Path, "\WindowsApps\", vbTextCompare) > 0 Then
        Err.Raise 1000, , "Excel from the Microsoft Store cannot start Python."
    End If
    On Error GoTo failed
    Set StructriskServer = XLPy()
    Exit Function
failed:
    startFault = Err.Description
    retryAfter = DateAdd("s", RETRY_SECONDS, Now)
    Err.Raise 1000, , startFault
End Function

' Values cross to Python far quicker than a Range does, and Value2 does not round currency.
Public Function StructriskValue(Optional given As Variant) As Variant
    If IsMissing(given) Then
        StructriskValue = Empty
    ElseIf Not IsObject(given) Then
        StructriskValue = given
    ElseIf given.Areas.Count > 1 Then
        StructriskValue = CVErr(xlErrValue)
    Else
        StructriskValue = given.Value2
    End If
End Function

Private Function WithErrors(ByVal result As Variant) As Variant
    Dim down As Long, across As Long
    If Not IsArray(result) Then
        result = ForCell(result)
    ElseIf HasColumns(result) Then
        For down = LBound(result, 1) To UBound(result, 1)
            For across = LBound(result, 2) To UBound(result, 2)
                result(down, across) = ForCell(result(down, across))
            Next across
        Next down
    Else
        For across = LBound(result) To UBound(result)
            result(across) = ForCell(result(across))
        Next across
    End If
    WithErrors = result
End Function

' xlwings sends a single row as an array of one dimension.
Private Function HasColumns(result As Variant) As Boolean
    On Error GoTo flat
    HasColumns = UBound(result, 2) >= LBound(result, 2)
    Exit Function
flat:
    HasColumns = False
End Function

Private Function ForCell(ByVal element As Variant) As Variant
    ForCell = element
    If VarType(element) <> vbString Then Exit Function
    If StructriskErrorNumber(element) <> 0 Then
        ForCell = CVErr(StructriskErrorNumber(element))
    ElseIf Len(element) > LONGEST_TEXT Then
        ForCell = Left$(element, LONGEST_TEXT - 3) & "..."
    End If
End Function
