// The look of the report. Everything that it says comes from report.json, as strings, which Typst
// prints and never evaluates. Nothing is under 9 pt, not even a subscript.
#let data = json("report.json")
#let small = 9pt
#let (ink, quiet, rule, tint) = (rgb("1F3A5F"), luma(75), 0.4pt + luma(170), rgb("EEF2F6"))
#let alarm = rgb("A00D18")

#let short(words, most) = {
  let letters = words.replace("\n", "").clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { letters.join() }
}
#let entry(label, most) = [#text(fill: quiet, label) #short(data.title.at(label), most)]

#let job-header = {
  set text(size: small)
  let logo = if data.logo != none {
    (grid.cell(rowspan: 2, align: horizon, image(data.logo, width: 70pt, height: 28pt, fit: "contain")),)
  } else { () }
  grid(
    columns: logo.map(_ => auto) + (1fr, 105pt, 84pt),
    rows: 17pt,
    stroke: rule,
    inset: (x: 4pt),
    align: horizon,
    ..logo,
    strong(entry("Project", 46)), entry("Date", 18),
    context [Page #counter(page).display() of #counter(page).final().first()],
    entry("Job", 46), entry("Revision", 14),
    if data.incomplete { text(fill: alarm, strong[INCOMPLETE]) } else [Calculation report],
  )
}

#let signatures = {
  set text(size: small)
  let space(label) = [#text(fill: quiet)[#label]]
  if data.incomplete {
    block(width: 100%, height: 24pt, stroke: rule, inset: 4pt, align(horizon, text(fill: alarm,
      strong[Not for signature: this assessment is incomplete. Page 1 says why.])))
  } else {
    grid(
      columns: (1fr, 0.9fr, 0.55fr) * 2, rows: 24pt, stroke: rule, inset: 3pt,
      entry("By", 30), space[Signed], space[Date], entry("Checked", 28), space[Signed], space[Date],
    )
  }
  v(-3pt)
  text(fill: quiet)[#data.tool #h(1fr) Fingerprint of the inputs: #data.fingerprint]
}

#set document(title: ("Calculation report", data.title.Project).filter(it => it != "").join(": "))
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.5em, spacing: 0.8em)
#set page(
  paper: "a4",
  margin: (x: 42.6pt, top: 76pt, bottom: 76pt),
  header: job-header, header-ascent: 14pt,
  footer: signatures, footer-descent: 10pt,
)
#set list(spacing: 0.65em)
#show heading: set text(fill: ink)
#show heading.where(level: 1): set text(size: 15pt)
#show heading.where(level: 2): set text(size: 13pt)
#show heading.where(level: 3): set text(size: 11pt)
#show heading: set block(above: 1.1em, below: 0.65em)

#let notation(runs) = for (piece, height) in runs {
  if height == 0 { piece } else {
    text(size: small, baseline: if height > 0 { -4pt } else { 2.4pt }, piece)
  }
}
#let drawing(svg, width) = image(bytes(svg), format: "svg", width: width * 1pt)

#let show-status(it) = {
  let colour = (PASS: rgb("1E6B40"), FAIL: alarm, INCOMPLETE: alarm).at(it.word, default: ink)
  block(width: 100%, inset: 9pt, fill: colour.lighten(92%), stroke: (left: 4pt + colour),
    text(size: 12.5pt, fill: colour, strong(it.text)))
}

#let show-counts(it) = grid(
  columns: it.items.map(_ => 1fr), align: center, inset: (y: 3pt),
  ..it.items.map(((_, count)) => text(size: 15pt, count)),
  ..it.items.map(((label, _)) => text(size: small, fill: quiet, label)),
)

#let show-table(it) = {
  set text(size: small)
  grid(
    columns: it.widths.map(width => width * 1pt),
    align: it.numeric.map(numeric => if numeric { right } else { left }),
    inset: (x: 3pt, y: 2.6pt),
    fill: (_, y) => if calc.even(y) { tint },
    grid.header(..it.titles.map(title => pad(y: 2pt, strong(notation(title)))), grid.hline(stroke: 0.6pt)),
    ..it.cells,
  )
}

#let show-paragraph(it) = par(if it.lead == "" { it.text } else [#strong(it.lead) #it.text])

#let show-symbols(it) = grid(
  columns: (50pt, 1fr), row-gutter: 8pt, ..it.items.map(((symbol, words)) => (notation(symbol), words)).flatten(),
)

#let show-working(it) = {
  let equation(line) = par(leading: 0.7em, hanging-indent: 10pt, {
    for (place, side) in line.equation.enumerate() {
      if place == 0 { notation(side) } else { box("= " + notation(side)) }
      [ ]
    }
    box(strong("= " + line.result))
    if line.since != () [, since #notation(line.since)]
  })
  let cell = grid.cell.with(breakable: false)
  let row(line) = (cell(line.meaning),) + if line.equation == () {
    (cell(colspan: 2, text(size: 10pt, strong(line.result))),)
  } else {
    (cell(text(size: 10pt, equation(line))), cell(text(fill: quiet, line.source)))
  }
  let body = {
    heading(level: 2, it.name)
    set text(size: small)
    set par(leading: 0.4em)
    show-paragraph(it.before)
    if it.parts != () {
      grid(
        columns: (148pt, 1fr, 140pt), inset: (x: 3pt, y: 3.3pt), stroke: (bottom: 0.3pt + luma(215)),
        grid.header(..(it.short, "Symbols, numbers and result", "Source").map(emph)),
        ..it.parts.map(part => (
          grid.header(level: 2, grid.cell(colspan: 3, fill: tint, strong(part.title))),
          ..part.lines.map(row).flatten(),
        )).flatten(),
      )
    }
    it.after.map(show-paragraph).join()
  }
  // A working that fits on a page is kept on one.
  context block(above: 16pt, breakable: measure(body, width: 510pt).height > 688pt, body)
}

#let show-plan(it) = block(breakable: false, width: 100%, {
  heading(level: 3, it.title)
  set text(size: small)
  block(height: it.height * 1pt, width: 100%, spacing: 4pt, {
    place(drawing(it.svg, 510))
    for (x, y, words, is-name) in it.labels {
      let label = if is-name { box(fill: white, outset: 1.5pt, strong(words)) } else { text(fill: quiet, words) }
      place(dx: (x - 100) * 1pt, dy: (y - 3) * 1pt, box(width: 200pt, align(center, label)))
    }
  })
  it.legend.map(((svg, words)) => box[#box(baseline: 3pt, drawing(svg, 28)) #words]).join(h(9pt))
})

#place(bottom, float: true, clearance: 10pt, {
  set text(size: 9.5pt)
  block(width: 100%, inset: 7pt, stroke: 0.7pt + ink)[
    #text(size: 11pt, fill: ink, strong[Before you sign])
    #list(..data.signer)
  ]
  context {
    let parts = query(heading.where(level: 1))
    [*Contents.* ]
    parts.map(it => link(it.location())[#it.body, page~#it.location().page()]).join("; ") + "."
  }
})

#text(size: 19pt, fill: ink, strong[Calculation report: risk-based member check])

#let named = (data.title.Project, data.title.Job).filter(it => it != "")
#if named != () { text(size: 12pt, named.join(", ")) }

#for it in data.blocks {
  if it.kind == "heading" {
    if it.new { pagebreak(weak: true) }
    heading(level: it.level, it.text)
  } else {
    (
      paragraph: show-paragraph, bullets: it => list(..it.items), status: show-status, counts: show-counts,
      table: show-table, symbols: show-symbols, working: show-working, plan: show-plan,
    ).at(it.kind)(it)
  }
}
