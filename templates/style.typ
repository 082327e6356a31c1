// The look of the documents. Every argument is a string or a number, never markup.

#let ink = rgb("#1b2a41")
#let rule = 0.4pt + luma(150)
#let shade = luma(240)
#let verdict-colours = (pass: rgb("#14622e"), fail: rgb("#a3201c"), incomplete: rgb("#7a5200"), "none": luma(70))

// The Korean font has no bold; a thin outline stands in for it.
#let bold(body, fill: black) = if not scripts.korean { text(weight: "bold", fill: fill, body) } else {
  context {
    let outline = 0.03em.to-absolute() + fill
    if text.lang == "ko" {
      text(weight: "bold", fill: fill, stroke: outline, body)
    } else {
      show regex("[\p{Hangul}\p{Han}]+"): set text(stroke: outline)
      text(weight: "bold", fill: fill, body)
    }
  }
}

// A blank line starts a paragraph; any other line break is a space.
#let prose(source) = if source != none {
  for paragraph in source.split(regex("\n\s*\n")) { par(paragraph.replace("\n", " ")) }
}

#let setup(title: "", language: "en", date: (2000, 1, 1), header: ("", ""), pages: "", watermark: none, body) = {
  set document(title: title, date: datetime(year: date.at(0), month: date.at(1), day: date.at(2)))
  let faces = if language == "ko" { ("Noto Sans KR", "DejaVu Sans Mono", "Libertinus Serif") } else { ("Libertinus Serif", "Noto Sans KR") }
  set text(
    font: faces + ("New Computer Modern Math", "DejaVu Sans Mono"),
    size: if language == "ko" { 9.5pt } else { 10.5pt },
    lang: language,
    hyphenate: false,
    ligatures: false,
  )
  set par(leading: if language == "ko" { 0.8em } else { 0.62em }, spacing: if language == "ko" { 1.25em } else { 1em })
  set enum(numbering: "a)", indent: 0.4em, spacing: 0.8em)
  set list(indent: 0.4em, spacing: 0.8em, marker: "–")
  show math.equation: set text(font: ("New Computer Modern Math", "Libertinus Serif", "Noto Sans KR"))
  set page(
    paper: "a4",
    margin: (x: 22mm, top: 24mm, bottom: 22mm),
    header: text(size: 8pt, fill: luma(70), {
      grid(columns: (1fr, auto), column-gutter: 2em, align: (left + bottom, right + bottom), ..header)
      v(-0.6em)
      line(length: 100%, stroke: rule)
    }),
    footer: context align(center, text(size: 8pt, fill: luma(70), {
      pages.replace("{page}", str(counter(page).get().first())).replace("{pages}", str(counter(page).final().first()))
    })),
    background: if watermark != none {
      rotate(-40deg, text(size: calc.min(90, 600 / calc.max(1, watermark.clusters().len())) * 1pt, fill: luma(238), watermark))
    },
  )
  set heading(numbering: "1.1")
  show heading: it => block(sticky: true, above: if it.level == 1 { 2em } else { 1.5em }, below: 0.9em, {
    set text(size: (13.5pt, 11.5pt, 10.5pt).at(calc.min(it.level, 3) - 1))
    bold(fill: ink, {
      if it.numbering != none { counter(heading).display(it.numbering) + h(0.8em) }
      it.body
    })
  })
  // Searching all text is slow, so it is done only where there is something to find.
  if scripts.korean or scripts.long_words {
    // Korean would otherwise break inside a word, and a very long word would not break at all.
    show regex("[^ ]*\p{Hangul}[^ ]*|[^ ]{26,}"): it => {
      let letters = it.text.clusters()
      if letters.len() < 26 { box(it) } else { letters.chunks(6).map(chunk => box(chunk.join())).join() }
    }
    body
  } else {
    body
  }
}

#let caption(kind, words) = {
  counter(kind).step()
  set par(leading: 0.55em)
  align(center, text(size: 0.9em, bold({
    labels.at(kind) + " "
    context counter(kind).display()
    " — " + words
  })))
}

#let captioned(words, body, breakable: true) = block(width: 100%, above: 1.6em, below: 1.6em, breakable: breakable, {
  if words != none { block(sticky: true, width: 100%, below: 0.7em, caption("table", words)) }
  set text(size: 0.9em)
  set par(leading: 0.55em)
  align(center, body)
})

#let ruled = table.with(stroke: rule, inset: (x: 5pt, y: 4.5pt))
#let head(..cells) = table.header(..cells.pos().map(cell => table.cell(fill: shade, align: center + horizon, bold(cell))))

// Labelled values, two to a row. A long value gets a row of its own.
#let facts(words, rows) = {
  let rows = rows.filter(row => row.at(1) != none)
  let is-long(index) = index >= rows.len() or rows.at(index).at(1).clusters().len() > 32
  let (cells, index) = ((), 0)
  while index < rows.len() {
    let (label, value) = rows.at(index)
    let alone = is-long(index) or is-long(index + 1)
    cells += if alone { (label, table.cell(colspan: 3, value)) } else { (label, value) + rows.at(index + 1) }
    index += if alone { 1 } else { 2 }
  }
  if rows.len() > 0 {
    captioned(words, breakable: rows.len() > 24 or rows.any(row => row.at(1).len() > 400), ruled(
      columns: (22%, 28%, 22%, 28%),
      align: left + horizon,
      fill: (x, _) => if calc.even(x) { shade },
      ..cells,
    ))
  }
}

#let data-table(part) = {
  let cells = part.rows.map(row => row.map(cell => table.cell(breakable: cell.len() > 600, cell)))
  captioned(part.caption, breakable: part.rows.len() > 16 or part.rows.flatten().any(cell => cell.len() > 200), ruled(
    columns: part.columns.len(),
    align: (x, _) => (if part.numeric.at(x) { right } else { left }) + horizon,
    head(..part.columns),
    ..cells.flatten(),
  ))
}

// Marks are drawn, since the fonts' double and single rings look alike at this size.
#let mark(sign) = {
  let ring(radius) = place(center + horizon, circle(radius: radius, stroke: 0.6pt))
  let drawn = (
    "◎": ring(3.8pt) + ring(1.9pt),
    "○": ring(3.6pt),
    "△": place(center + horizon, polygon.regular(vertices: 3, size: 8.5pt, stroke: 0.6pt)),
  )
  if sign in drawn { box(width: 8pt, height: 7pt, drawn.at(sign)) } else { sign }
}

#let matrix(part) = {
  let count = part.columns.len() - 1
  // A column is as wide as its longest word; if those do not fit side by side, the names stand upright.
  let needed(name) = calc.max(12mm, ..name.split(" ").map(word => 3mm + 1.75mm * (word.len() + word.clusters().len()) / 2))
  let widths = part.columns.slice(1).map(needed)
  let upright = widths.sum() > 128mm
  let turned(name) = context {
    let width = calc.min(measure(bold(name)).width + 1pt, 42mm)
    rotate(-90deg, reflow: true, box(width: width, align(left, name)))
  }
  if upright { widths = (calc.min(13mm, 126mm / count),) * count }
  captioned(part.caption, breakable: part.rows.len() > 16, {
    set text(size: if count > 12 { 0.85em } else { 1em })
    set par(leading: 0.4em)
    ruled(
      columns: (calc.min(60mm, 166mm - widths.sum()),) + widths,
      inset: (x, _) => (x: if x == 0 { 5pt } else { 1pt }, y: 4.5pt),
      align: (x, _) => (if x == 0 { left } else { center }) + horizon,
      head(part.columns.first(), ..part.columns.slice(1).map(name => if upright { turned(name) } else { name })),
      ..part.rows.map(row => (row.first(),) + row.slice(1).map(mark)).flatten().map(table.cell.with(breakable: false)),
    )
  })
}

#let formula(part) = block(width: 100%, breakable: false, above: 1.1em, below: 1.1em, {
  let source = part.numbers.replace(regex("\{(\w+)\}"), found => "#value." + found.captures.first() + ";")
  let set-out(source) = eval("display(" + source + ")", mode: "math", scope: (value: part.values, result: part.result))
  let (symbols, numbers) = (set-out(part.symbols), set-out(source + " = #result"))
  counter("formula").step()
  block(below: 0.7em, part.label + ":")
  context {
    let room = 150mm
    let width = measure(box(numbers)).width
    let fitted = if width > room { scale(room / width * 100%, reflow: true, box(width: width + 1pt, numbers)) } else { box(numbers) }
    set text(top-edge: "bounds", bottom-edge: "bounds")
    grid(
      columns: (6mm, 1fr, 10mm),
      align: (left, left + horizon, right + horizon),
      [], stack(spacing: 0.7em, box(symbols), fitted), "(" + counter("formula").display() + ")",
    )
  }
})

#let figure-of(part) = block(width: 100%, breakable: false, above: 1.4em, below: 1.4em, {
  plot(part)
  block(width: 100%, above: 0.7em, caption("figure", part.caption))
})

// Sets a list of parts. Two half-width plots that follow each other share a row.
#let parts(all) = {
  let is-half(index) = index < all.len() and all.at(index).at("half", default: false)
  let index = 0
  while index < all.len() {
    let part = all.at(index)
    if is-half(index) and is-half(index + 1) {
      block(above: 1.4em, below: 1.4em, grid(columns: (1fr, 1fr), column-gutter: 6mm, figure-of(part), figure-of(all.at(index + 1))))
      index += 1
    } else if part.type == "text" { par(part.text) }
    else if part.type == "facts" { facts(part.caption, part.rows) }
    else if part.type == "table" { data-table(part) }
    else if part.type == "formula" { formula(part) }
    else { figure-of(part) }
    index += 1
  }
}

#let items(sentences) = if sentences.len() == 1 { par(sentences.first()) } else if sentences.len() > 1 { enum(..sentences) }
#let lead(words) = block(sticky: true, above: 1.2em, below: 0.8em, bold(words))
#let notice(title, words, sticky: false) = block(width: 100%, sticky: sticky, breakable: words.len() > 1000, inset: (left: 8pt, y: 3pt), stroke: (left: 1.6pt + luma(110)), {
  if title != none { bold(title + ". ") }
  words
})

#let verdict-word(verdict) = bold(fill: verdict-colours.at(verdict), labels.verdicts.at(verdict))

#let requirements(words, columns, rows, judged: true) = captioned(words, breakable: rows.len() > 6, ruled(
  columns: if judged { (27fr, 33fr, 26fr, 17fr) } else { (2fr, 3fr) },
  align: (x, _) => (if x == 3 { center } else { left }) + horizon,
  head(..columns),
  ..rows.map(row => (row.test, row.required) + if judged { (row.shown, verdict-word(row.verdict)) } else { () }).flatten().map(table.cell.with(breakable: false)),
))

#let banner(logo, issuer, kind, title) = {
  if logo != none or issuer != none {
    grid(columns: (auto, 1fr), align: (left + horizon, right + horizon), if logo != none { image(logo, height: 13mm) }, if issuer != none { bold(issuer) })
  }
  align(center, {
    block(above: 1.2em, below: 1.1em, text(size: 2.1em, bold(fill: ink, kind)))
    block(below: 1.2em, text(size: 1.2em, title))
  })
}

#let verdict-box(verdict, statement) = block(width: 100%, breakable: false, stroke: 1pt + verdict-colours.at(verdict), inset: 0.9em, grid(
  columns: (auto, 1fr), column-gutter: 1.4em, align: horizon, text(size: 1.6em, verdict-word(verdict)), statement,
))

#let signatures(roles, word) = captioned(none, breakable: false, ruled(
  columns: (22%, 28%) * roles.len(),
  rows: (auto, 3.4em),
  align: left + horizon,
  fill: (x, _) => if calc.even(x) { shade },
  ..roles.flatten(),
  ..roles.map(_ => (word, none)).flatten(),
))

// Keeps a front page to one page by setting it smaller, as far as it stays legible.
#let one-page(body, foot) = context {
  let fits(size) = measure(width: 166mm, text(size: size, body + foot)).height <= 244mm
  let size = (1.0, 0.93, 0.86, 0.79, 0.72, 0.65).map(share => share * text.size).find(fits)
  set text(size: if size == none { 0.86 * text.size } else { size })
  body
  v(1fr)
  foot
}

#let annex(name, title) = heading(numbering: none, name + " — " + title)

#let record-sheet(part, rows) = {
  captioned(part.caption, ruled(
    columns: (1fr,) * part.columns.len(),
    inset: (x: 5pt, y: 7.5pt),
    align: center + horizon,
    head(..part.columns),
    ..part.rows.flatten(),
  ))
  v(-1em)
  facts(none, rows)
}

#let end-mark(word) = block(width: 100%, above: 2em, align(center, "— " + word + " —"))
