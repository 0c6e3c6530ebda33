<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="structriskTab" label="structrisk">
        <group id="structriskMembers" label="Members">
          <button id="structriskNew" label="New schedule" size="large" imageMso="FileNew"
            onAction="StructriskNewSchedule"
            supertip="Start an empty member schedule."/>
          <button id="structriskImport" label="Import model" size="large" imageMso="FileOpen"
            onAction="StructriskImportModel"
            supertip="Assess a model or an export, with its design results, in a new workbook."/>
          <button id="structriskAssess" label="Assess table" size="large" imageMso="CalculateNow"
            onAction="StructriskAssess"
            supertip="Find the targets of every member in the selected table, in a new workbook."/>
          <button id="structriskUpdate" label="Update from sources" size="large" imageMso="RefreshAll"
            onAction="StructriskUpdate"
            supertip="Read this workbook's model and results again, and keep your own entries."/>
        </group>
        <group id="structriskChecking" label="Checking">
          <button id="structriskReport" label="Report" size="large" imageMso="FilePrintPreview"
            onAction="StructriskReport"
            supertip="Write the calculation report of this workbook, as a PDF."/>
          <button id="structriskExplain" label="Explain cell" size="large" imageMso="FunctionWizard"
            onAction="StructriskExplain"
            supertip="Show the working of the selected cell, or why it failed."/>
          <button id="structriskValues" label="Save values only" size="large" imageMso="FileSaveAs"
            onAction="StructriskSaveValues"
            supertip="Save a copy without formulas, for someone who lacks the add-in."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
