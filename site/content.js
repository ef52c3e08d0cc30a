// Copies docs/ to site/content/, which VitePress reads. A link to a file outside docs/, such as an example, works on
// GitHub but would lead out of the site. So each such file gets a page of its own, under repository/.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, posix, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))
export const docsFolder = join(root, 'docs')
export const contentFolder = join(root, 'site/content')

const isImage = (file) => /\.(png|jpe?g|gif|svg|webp)$/.test(file)
const isFolder = (file) => statSync(join(root, file)).isDirectory()
const languages = ['ts', 'tsx', 'js', 'jsx', 'json', 'css', 'html', 'sh', 'sql']

/** Brings site/content/ up to date. Only changed files are written, so that the dev server reloads only those. */
export function syncContent() {
  const files = new Set(listFiles(docsFolder).map((name) => `docs/${name}`))
  const written = new Set()

  // The set grows during the loop, as links lead to more files.
  for (const file of files) {
    const content = isImage(file) ? readFileSync(join(root, file)) : Buffer.from(createPage(file, files))
    const path = join(contentFolder, toSitePath(file))
    written.add(toSitePath(file))
    if (existsSync(path) && content.equals(readFileSync(path))) continue

    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, content)
  }
  for (const name of listFiles(contentFolder)) if (!written.has(name)) rmSync(join(contentFolder, name))
}

function listFiles(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll(sep, '/'))
}

function toSitePath(file) {
  // VitePress skips hidden files, and takes a name in square brackets for a route parameter.
  const path = file.startsWith('docs/')
    ? file.slice('docs/'.length)
    : `repository/${file.replace(/(?<=^|\/)\.|[[\]]/g, '_')}`
  return isImage(file) || file.endsWith('.md') ? path : `${path}.md`
}

function createPage(file, linked) {
  const frontMatter = file.startsWith('docs/') ? '' : '---\nsearch: false\nnext: false\n---\n\n'
  return frontMatter + rewriteLinks(readAsMarkdown(file), file, linked)
}

function readAsMarkdown(file) {
  if (isFolder(file)) {
    const entries = readdirSync(join(root, file), { withFileTypes: true })
    const items = entries
      .filter(({ name }) => !/^(\.|node_modules$|dist$)|\.db(-\w+)?$/.test(name))
      .map((entry) =>
        entry.isFile() ? `- [${entry.name}](${posix.basename(file)}/${entry.name})` : `- ${entry.name}/`,
      )
    return `# ${file}/\n\n${items.join('\n')}\n`
  }

  const text = readFileSync(join(root, file), 'utf8')
  if (file.endsWith('.md')) return text.replace(/^<!--.*-->\n+/, '')
  const language = languages.find((name) => file.endsWith(`.${name}`)) ?? 'text'
  return `# ${file}\n\n\`\`\`\`\`${language}\n${text.trimEnd()}\n\`\`\`\`\`\n`
}

/** Points each relative link at the site's copy of its target, and adds the target to `linked`. */
function rewriteLinks(markdown, from, linked) {
  const codeOrLink = /^ *(`{3,})[\s\S]*?^ *\1$|`[^`]+`|\]\((?![a-z]+:)([^)#\s]+)/gm

  return markdown.replace(codeOrLink, (match, _fence, link) => {
    let target = link && posix.join(posix.dirname(from), decodeURI(link)).replace(/\/$/, '')
    if (!target || !existsSync(join(root, target))) return match

    if (target === 'docs') target = 'docs/index.md'
    if (isFolder(target) && existsSync(join(root, target, 'README.md'))) target = posix.join(target, 'README.md')
    linked.add(target)
    return `](./${encodeURI(posix.relative(posix.dirname(toSitePath(from)), toSitePath(target)))}`
  })
}
