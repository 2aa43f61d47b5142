' Formulas and buttons hand over to Python here. The work is done there.
Option Explicit
Option Private Module

Private Const UDF_MODULE As String = "spillrisk.excel.udfs"
' A command line holds 8,191 letters, and the paths of Python and Excel take their share.
Private Const LONGEST_REQUEST As Long = 2000
Private Python As New SpillriskXlwings
Private explaining As Boolean
Private remarks As String

Function SpillriskFormula(ByVal functionName As String, ByVal args As Variant) As Variant
    Dim plain() As Variant, i As Long
    On Error GoTo failed
    #If Mac Then
        Err.Raise 513, , "These formulas need Excel for Windows. On a Mac, close the file and use 'spillrisk run'."
    #End If
    ReDim plain(0 To UBound(args))
    For i = 0 To UBound(args)
        If IsObject(args(i)) Then plain(i) = ValuesOf(args(i)) Else plain(i) = args(i)
    Next i
    SpillriskFormula = WithErrors(Python.XLPy.CallUDF(UDF_MODULE, functionName, plain))
    If explaining Then Remark Python.XLPy.CallUDF(UDF_MODULE, "SpillriskRemark", Array())
    Exit Function
failed:
    If explaining Then Remark functionName & ": " & Advice(Err.Number, Err.Description)
    SpillriskFormula = CVErr(xlErrValue)
End Function

Private Function ValuesOf(ByVal block As Range) As Variant
    If block.Areas.Count > 1 Then Err.Raise 513, , "Give each argument as one block of cells."
    With block.Worksheet
        If block.Rows.Count = .Rows.Count Then Set block = block.Resize(.UsedRange.Row + .UsedRange.Rows.Count - 1)
        ' Value rounds currency to four places, but it alone gives the right day in the 1904 date system.
        If .Parent.Date1904 Then ValuesOf = block.Value Else ValuesOf = block.Value2
    End With
End Function

' Python cannot return an error value. It sends numbers as Doubles, and an error's number as a Long.
Private Function WithErrors(ByVal result As Variant) As Variant
    Dim item As Variant, found As Boolean, r As Long, c As Long
    If IsArray(result) Then
        For Each item In result
            If VarType(item) = vbLong Then found = True
        Next item
    ElseIf VarType(result) = vbLong Then
        result = CVErr(result)
    End If
    If found Then
        For r = LBound(result, 1) To UBound(result, 1)
            For c = LBound(result, 2) To UBound(result, 2)
                If VarType(result(r, c)) = vbLong Then result(r, c) = CVErr(result(r, c))
            Next c
        Next r
    End If
    WithErrors = result
End Function

' Error 70 is a button's start of Python being refused. For a formula, the DLL says so in English.
Private Function Advice(ByVal code As Long, ByVal words As String) As String
    If code = 70 Or InStr(words, "Could not create Python process") > 0 Then
        Advice = "Excel was not allowed to start Python. The usual cause is Microsoft Defender's rule " & _
            "'Block all Office applications from creating child processes'. Run 'spillrisk excel check' " & _
            "in a terminal, and show its report to your IT staff. Until they allow it, close the " & _
            "workbook and use 'spillrisk run FILE'."
    ElseIf code = 513 Then
        Advice = words
    Else
        Advice = Right$(words, 800) & " (error " & code & ")" & vbLf & _
            "Run 'spillrisk excel check' in a terminal to look for the cause."
    End If
End Function

Private Sub Remark(ByVal words As String)
    If InStr(remarks, words) = 0 Then remarks = remarks & words & vbLf
End Sub

Private Sub Explain()
    Dim cell As Object
    remarks = ""
    explaining = True
    On Error Resume Next
    Set cell = ActiveCell
    If cell.HasArray Then Set cell = cell.CurrentArray
    If cell.HasSpill Then Set cell = cell.SpillParent
    cell.Calculate
    On Error GoTo 0
    explaining = False
    If remarks = "" Then remarks = "No spillrisk function ran in this cell. If it has one, check its name " & _
        "and its number of arguments, or press Relink formulas."
    MsgBox remarks, vbInformation, "spillrisk"
End Sub

Private Function ChosenFiles() As String
    Dim chosen As Variant
    #If Mac Then
        Do
            chosen = Application.GetOpenFilename()
            If VarType(chosen) <> vbString Then Exit Do
            ChosenFiles = ChosenFiles & vbLf & chosen
        Loop While MsgBox("Add another file?", vbYesNo, "spillrisk") = vbYes
    #Else
        chosen = Application.GetOpenFilename(MultiSelect:=True)
        If IsArray(chosen) Then ChosenFiles = vbLf & Join(chosen, vbLf)
    #End If
End Function

Private Function ChosenName(ByVal suggestion As String, ByVal kinds As String) As String
    Dim chosen As Variant
    #If Mac Then
        chosen = Application.GetSaveAsFilename(suggestion)
    #Else
        chosen = Application.GetSaveAsFilename(suggestion, kinds)
    #End If
    If VarType(chosen) = vbString Then ChosenName = vbLf & chosen
End Function

Private Function SuggestedName(ByVal action As String) As String
    Dim stem As String
    If action Like "new *" Then
        SuggestedName = Mid$(action, 5)
    Else
        stem = ActiveWorkbook.Name
        If InStrRev(stem, ".") > 0 Then stem = Left$(stem, InStrRev(stem, ".") - 1)
        SuggestedName = Replace(stem, ".", " ") & " " & action
    End If
End Function

' The request passes through a shell and a Python string, so only letters and digits go as they are.
Private Function Encoded(ByVal words As String) As String
    Dim i As Long, letter As String
    For i = 1 To Len(words)
        letter = Mid$(words, i, 1)
        If Not letter Like "[0-9A-Za-z]" Then letter = "_" & Right$("000" & Hex$(AscW(letter)), 4)
        Encoded = Encoded & letter
    Next i
End Function

Private Function InProtectedView() As Boolean
    #If Mac Then
    #Else
        InProtectedView = Not Application.ActiveProtectedViewWindow Is Nothing
    #End If
End Function

' Every button comes here, so this is the one handler that they need.
Private Sub Press(ByVal action As String)
    Dim verb As String
    On Error GoTo failed
    verb = Split(action, " ")(0)
    If InProtectedView() Then
        MsgBox "This workbook is in Protected View. If you trust it, choose Enable Editing in the " & _
            "yellow bar, and press the button again.", vbExclamation, "spillrisk"
    ElseIf ActiveWorkbook Is Nothing And verb <> "new" And verb <> "check" Then
        MsgBox "Open a workbook first, or press New study.", vbExclamation, "spillrisk"
    ElseIf verb = "explain" Then
        Explain
    Else
        Ask action, verb
    End If
    Exit Sub
failed:
    MsgBox Advice(Err.Number, Err.Description), vbCritical, "spillrisk"
End Sub

Private Sub Ask(ByVal action As String, ByVal verb As String)
    Dim chosen As String
    If verb = "import" Then
        chosen = ChosenFiles()
        If chosen = "" Then Exit Sub
    ElseIf FileKinds(verb) <> "" Then
        chosen = ChosenName(SuggestedName(action), FileKinds(verb))
        If chosen = "" Then Exit Sub
    End If
    ' xlwings reaches Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    Send Encoded(action & vbLf & ActiveWorkbook.Name & vbLf & ThisWorkbook.Name & chosen)
End Sub

Private Sub Send(ByVal request As String)
    #If Mac Then
    #Else
        If Len(request) > LONGEST_REQUEST Then
            SendInFile request
            Exit Sub
        End If
    #End If
    StartPython request
End Sub

Private Sub SendInFile(ByVal request As String)
    Dim disk As Object, stream As Object, requestFile As String
    Set disk = CreateObject("Scripting.FileSystemObject")
    requestFile = disk.BuildPath(Environ("Temp"), disk.GetTempName())
    Set stream = disk.CreateTextFile(requestFile)
    stream.Write request
    stream.Close
    StartPython Encoded("file" & vbLf & requestFile)
    disk.DeleteFile requestFile
End Sub

Private Sub StartPython(ByVal request As String)
    Python.RunPython "from spillrisk.excel.buttons import press; press('" & request & "')"
End Sub

Sub SpillriskRibbon(control As IRibbonControl)
    Press control.Tag
End Sub

' On a Mac, Python calls this by name as it ends.
Private Sub CleanUp()
    On Error Resume Next
    Python.CleanUp
End Sub
