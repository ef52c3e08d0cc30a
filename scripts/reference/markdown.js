// Writes the sections from sections.js as Markdown that reads well on GitHub, on the site and as plain text.
import { createSlugger } from '../../site/anchors.js'

/** Nearly every component and prop mentions these types, so a link from each would be noise. */
const commonTypes = ['Child', 'Markup']
const tagLabels = { default: 'Default', defaultValue: 'Default', returns: 'Returns', throws: 'Throws', see: 'See' }

/** Returns the text of each page by its file name. */
export function formatPages(pages) {
  const places = new Map()

  for (const page of pages) {
    const slug = createSlugger()
    slug(page.title)
    for (const section of [...page.sections, ...page.related]) {
      section.anchor = slug(section.title)
      for (const { title } of section.members) slug(title)
      if (!section.isRepeat) places.set(section.node, { page, section })
    }
  }
  return Object.fromEntries(pages.map((page) => [`${page.name}.md`, formatPage(page, places)]))
}

function formatPage(page, places) {
  function formatLink(node, label) {
    const place = places.get(node)
    return `[${label}](${place.page === page ? '' : `${place.page.name}.md`}#${place.section.anchor})`
  }

  function formatMentions(blocks, section) {
    const types = blocks.flatMap(({ mentions }) => mentions)
    const linked = types.filter(
      ({ name, nodes: [node] }) => places.has(node) && node !== section.node && !commonTypes.includes(name),
    )
    const links = new Set(linked.map(({ name, nodes }) => formatLink(nodes[0], name)))
    return links.size > 0 && `See also ${[...links].join(', ')}.`
  }

  function formatSection(section) {
    const { title, blocks, members, tags = [] } = section
    if (section.isRepeat)
      return [`## ${title}`, `See ${formatLink(section.node, places.get(section.node).page.title)}.`]

    return [
      `## ${title}`,
      blocks.map(({ code, doc }) => [code && fenceCode(code), formatJsDoc(doc)]),
      tags.length > 0 && `It also takes the attributes of ${tags.map((tag) => `\`<${tag}>\``).join(' or ')}.`,
      !section.isExported && 'This type is not exported.',
      formatMentions(blocks, section),
      members.map((member) => [
        `### \`${member.title}\``,
        member.blocks.map(({ code, doc }) => [formatInlineCode(code), formatJsDoc(doc)]),
        formatMentions(member.blocks, section),
      ]),
    ]
  }

  return joinParagraphs([
    `# ${page.title}`,
    page.introduction,
    page.sections.map(({ title, anchor }) => `[${title}](#${anchor})`).join(' · '),
    page.sections.map(formatSection),
    page.tagFunctions.length > 0 && [
      '## Tag functions',
      'Each of these functions creates the element of its name, for markup without JSX. It takes the children, and ' +
        'returns [Markup](#markup), whose methods set the attributes.',
      page.tagFunctions.map((name) => `\`${name}\``).join(', '),
    ],
    page.related.map(formatSection),
  ])
}

function formatJsDoc(doc) {
  if (!doc) return []
  return [doc.text, ...doc.tags.map(formatTag)].map(formatProse)
}

function formatTag({ name, text }) {
  if (name === 'example') return text.includes('```') ? text : fenceCode(text, 'tsx')
  if (name === 'param') return text.replace(/^(\S+)\s+(- )?/, '`$1`: ')
  if (name === 'deprecated') return `**Deprecated.** ${text}`
  return name in tagLabels ? `${tagLabels[name]}: ${text}` : text
}

/** Outside code, escapes what would be read as HTML, and turns the path of a page of the manual into a link. */
export function formatProse(text) {
  const parts = text.replace(/\{@link ([^}]+)\}/g, '`$1`').split(/(^ *```[\s\S]*?^ *```|``.+?``|`[^`]+`)/m)
  const formatText = (part) =>
    part.replaceAll('<', '\\<').replace(/(?<![\w/([])docs\/([\w/-]+\.md(?:#[\w-]+)?)/g, '[$1](../$1)')
  return parts.map((part, index) => (index % 2 === 1 ? part : formatText(part))).join('')
}

export function fenceCode(code, language = 'ts') {
  return `\`\`\`${language}\n${code}\n\`\`\``
}

function formatInlineCode(code) {
  return code.includes('`') ? `\`\` ${code} \`\`` : `\`${code}\``
}

export function joinParagraphs(parts) {
  return parts.flat(Number.POSITIVE_INFINITY).filter(Boolean).join('\n\n')
}
