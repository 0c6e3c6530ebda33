Option Explicit

' Excel takes the functions' help only while a workbook is visible, which at start-up none is.
Private WithEvents host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    DescribeOnce
    For Each book In Workbooks
        host_WorkbookOpen book
    Next book
End Sub

' A fault here must not put an error box before someone who only opened a workbook.
Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    On Error GoTo done
    StructriskBind Wb
done:
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

Private Sub DescribeOnce()
    If described Then Exit Sub
    If Application.ActiveWorkbook Is Nothing Then Exit Sub
    On Error GoTo later
    StructriskDescribe
    described = True
later:
    ThisWorkbook.Saved = True
End Sub
