// The look of the PDF. All that the study says comes as strings in `data`, and none of it is ever evaluated.
#let data = json(bytes(sys.inputs.data))
#let (ink, muted, rule, wash) = (rgb("#1b2128"), rgb("#565f6a"), rgb("#c5cbd2"), rgb("#f1f3f5"))
#let (accent, bad) = (rgb("#1f4e79"), rgb("#a8321a"))
#let colour(tone) = if tone == "bad" { bad } else if tone == "good" { accent } else { ink }
#let place-of(number) = label("s" + number)

#let words(runs) = if type(runs) == str { runs } else {
  for (kind, piece) in runs {
    if kind == "text" { piece }
    else if kind in ("whole", "tag") { box(piece) }
    else if kind == "sub" { sub(typographic: false, size: 0.75em, piece) }
    else if kind == "gap" { h(0.01pt) }
    else { linebreak() }
  }
}

#set document(title: data.name, description: data.kind, date: none)
#set text(font: "Arimo", size: 9.5pt, fill: ink, lang: "en", top-edge: 0.8em, bottom-edge: -0.2em)
#set par(leading: 0.3em, spacing: 7pt)
#set page(paper: "a4", margin: (x: 18mm, top: 23mm, bottom: 20mm))
#show heading.where(level: 1): it => block(
  above: 24pt, below: 9pt, width: 100%, sticky: true, breakable: false, stroke: (bottom: 0.75pt + accent),
  inset: (bottom: 4pt), text(14pt, accent, it.body),
)
#show heading.where(level: 2): it => block(above: 17pt, below: 7pt, sticky: true, breakable: false, text(11pt, it.body))

#let caption(noun, piece) = text(8.5pt, strong(noun + " " + piece.number + ".") + " " + words(piece.caption) + ".")

#let cell(each, turned) = if type(each) != dictionary { words(each) } else {
  let body = words(each.text)
  if each.link != none { body = link(place-of(each.link), body) }
  if each.tone in ("heading", "bad") { body = strong(body) }
  if each.tone in ("good", "bad") { body = text(colour(each.tone), body) }
  if each.note != "" {
    let note = if each.beside { " (" + words(each.note) + ")" } else { linebreak() + words(each.note) }
    body += text(7.5pt, muted, weight: "regular", note)
  }
  if each.turned { body = rotate(-90deg, reflow: true, block(width: turned * 1pt, align(left, body))) }
  table.cell(colspan: each.columns, rowspan: each.rows, breakable: each.split, body)
}

#let ruled(piece) = {
  let head(each) = {
    let made = cell(each, piece.turned)
    let spans = if type(each) == dictionary { (colspan: each.columns, rowspan: each.rows) } else { (:) }
    let body = if type(each) == dictionary { made.body } else { made }
    let centred = piece.style == "worksheet" or (type(each) == dictionary and each.turned)
    table.cell(..spans, fill: wash, align: if centred { center + bottom } else { left + bottom }, strong(body))
  }
  let line = table.hline(stroke: 0.75pt + ink)
  set text(piece.size * 1pt)
  set par(leading: 0.2em)
  set table.cell(breakable: false)
  show table.cell.where(x: 0): set text(if piece.style == "facts" { muted } else { ink })
  table(
    columns: piece.widths.map(each => each * 1fr),
    inset: (x: 4pt, y: if piece.style == "revisions" { 7pt } else { 3.5pt }),
    stroke: if piece.boxed { 0.5pt + rule } else { (x: none, y: 0.5pt + rule) },
    align: if piece.marks == none { left } else { (x, y) => if x >= piece.marks { center } else { left } },
    if piece.heads == () { line } else { table.header(line, ..piece.heads.map(head), line) },
    ..piece.cells.map(each => cell(each, 0)),
  )
}

#let contents = {
  heading(level: 1, "Contents")
  for each in data.contents {
    let top = each.level == 1
    let title = words(each.title) + if each.missed { h(0.6em) + text(7.5pt, bad, strong("not met")) }
    let leader = box(width: 1fr, inset: (x: 3pt), line(length: 100%, stroke: (paint: rule, dash: "dotted")))
    let number = context str(locate(place-of(each.number)).page())
    block(above: if top { 6.5pt } else { 3.5pt }, below: 0pt, breakable: false, link(place-of(each.number), {
      set text(if top { 9.5pt } else { 9pt }, weight: if top { "bold" } else { "regular" })
      pad(left: if top { 0pt } else { 18pt }, grid(
        columns: (if top { 18pt } else { 30pt }, 1fr, 22pt), each.number, title + leader, align(right + bottom, number),
      ))
    }))
  }
}

#let set-piece(piece) = if piece.kind == "heading" {
  [#heading(level: piece.level, piece.number + "\u{2002}" + words(piece.title))#place-of(piece.number)]
} else if piece.kind == "text" {
  let body = if piece.lead != "" { strong(words(piece.lead)) + " " } + words(piece.text)
  if piece.tone == "" { block(sticky: piece.keep, par(body)) } else {
    let shade = colour(piece.tone)
    block(
      width: 100%, spacing: 2pt, sticky: piece.keep, fill: wash, stroke: (left: 3pt + shade), inset: (x: 9pt, y: 5pt),
      text(10.5pt, shade, strong(body)),
    )
  }
} else if piece.kind == "figure" {
  block(spacing: 13pt, breakable: false, sticky: piece.keep, {
    block(below: 5pt, image(bytes(piece.svg), format: "svg", width: piece.width * 1pt))
    caption("Figure", piece)
  })
} else if piece.kind == "table" {
  if piece.caption != "" { block(above: 13pt, below: 4pt, sticky: true, breakable: false, caption("Table", piece)) }
  block(above: if piece.caption == "" { 7pt } else { 4pt }, below: 12pt, breakable: not piece.whole, sticky: piece.keep, ruled(piece))
} else if piece.kind == "contents" { contents } else { pagebreak(weak: true) }

// The cover.
#grid(
  columns: (1fr, auto), align: horizon, column-gutter: 12pt,
  text(14pt, accent, strong(words(data.company))),
  if data.logo != none { image("logo", width: data.logo.width * 1pt, height: data.logo.height * 1pt) },
)
#v(1fr)
#block(width: 100%, stroke: (top: 4pt + accent), inset: (top: 14pt), below: 26pt, {
  block(below: 12pt, text(13pt, muted, data.kind))
  block(below: 14pt, text(26pt, strong(words(data.title))))
  text(10.5pt, words(data.description))
})
#set-piece(data.facts)
#v(1.4fr)
#set-piece(data.revisions)

#let margin-line(left, right) = text(7.5pt, muted, left + h(1fr) + right)
#set page(
  header: margin-line(words(data.header), words(data.issue)),
  footer: margin-line(words(data.footer), context [Page #here().page() of #counter(page).final().first()]),
)
#for stretch in data.stretches { page(flipped: stretch.landscape, stretch.pieces.map(set-piece).join()) }
