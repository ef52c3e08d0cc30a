import { dirname, relative, resolve } from 'node:path'
import { decodeFile } from '../../contract/file-text.ts'
import { resolveAppPath } from '../../contract/moved-paths.ts'
import { readTailwindFiles } from '../../contract/own-files.ts'
import { animations } from './animations.ts'
import { baseCss } from './base.ts'
import { writeFontCss } from './fonts.ts'
import { addFile, readStyleFile, rewriteUrls, type StyleFile } from './style-files.ts'
import { resolveTheme, type Theme, type ThemeName, writeThemeCss } from './theme.ts'

export interface StyleOptions {
  theme?: ThemeName | Theme | undefined
  /** Kingpost's own CSS. A compile error is never attributed to it. */
  builtIn?: string
  /** CSS that comes before `css`. Each key names the owner for error messages, such as `the plugin brand`. */
  others?: Record<string, StyleOptions['css']>
  /** Each item is CSS text, or the path of a `.css` file. */
  css?: string | string[] | undefined
  /** The folder that paths are relative to. */
  folder: string
}

/**
 * The input of Tailwind's compiler. Each file is read only once, so that a later edit cannot change a stylesheet
 * without changing its hash.
 */
export interface TailwindSource {
  folder: string
  text: string
  loadStylesheet(id: string, base: string): Promise<Stylesheet>
  /** Converts a Tailwind error into an error that names the user's file. */
  explain(error: unknown): Error
  listTexts(): string[]
  listOrigins(): { styles: string[]; fonts: string[] }
  files: Map<string, StyleFile>
  paths: Set<string>
}

interface Stylesheet {
  path: string
  base: string
  content: string
}

/** Stylesheet hosts that keep their font files on another origin. */
const fontOrigins = new Map([['https://fonts.googleapis.com', 'https://fonts.gstatic.com']])

let tailwindFiles: ReturnType<typeof readTailwindFiles> | undefined

export function createSource(options: StyleOptions): TailwindSource {
  const folder = resolve(options.folder)
  const theme = resolveTheme(options.theme)
  const files = new Map<string, StyleFile>()
  const paths = new Set<string>()
  const sheets = new Map<string, Stylesheet>()

  function read(path: string, referencedBy: string): Buffer {
    paths.add(path)
    return readStyleFile(path, referencedBy)
  }

  function addSheet(key: string, label: string, base: string, text: string): Stylesheet {
    const content = rewriteUrls(text, (url) => addFile(files, url, read(resolve(base, url), `a url() in ${label}`)))
    const sheet = { path: label, base, content }
    sheets.set(key, sheet)
    return sheet
  }

  function loadFile(path: string, referencedBy: string): Stylesheet {
    const label = relative(folder, path)
    return sheets.get(path) ?? addSheet(path, label, dirname(path), decodeFile(read(path, referencedBy), label))
  }

  // Each item is a separate stylesheet, so that a missing brace is reported there and does not swallow the next item.
  const items = Object.entries({ ...options.others, 'the css option': options.css }).flatMap(([owner, css]) =>
    listItems(css, owner).map((item, index, all) => {
      const label = all.length > 1 ? `${owner} (item ${index + 1})` : owner
      return /^[^{}\n]*\.css$/.test(item)
        ? loadFile(resolveAppPath(folder, item), owner)
        : addSheet(label, label, folder, item)
    }),
  )

  tailwindFiles ??= readTailwindFiles()
  const text = [
    '@layer theme, base, components, utilities;',
    `@layer theme {${tailwindFiles.theme}}`,
    `@layer base {${tailwindFiles.preflight}}`,
    '@layer utilities { @tailwind utilities; }',
    writeThemeCss(theme),
    writeFontCss(theme.fonts, (file) => addFile(files, file, read(resolveAppPath(folder, file), "the theme's fonts"))),
    baseCss,
    animations.theme,
    options.builtIn,
    ...items.map((_, index) => `@import "kingpost:${index}";`),
  ].join('\n')

  const listTexts = () => [text, ...[...sheets.values()].map(({ content }) => content)]

  return {
    folder,
    text,
    listTexts,
    files,
    paths,

    async loadStylesheet(id, base) {
      // Pasted CSS often starts by importing Tailwind, which is already included.
      if (/^tailwindcss($|\/)/.test(id)) return { path: id, base, content: '' }
      return items[Number(/^kingpost:(\d+)$/.exec(id)?.[1])] ?? loadFile(resolve(base, id), `@import "${id}"`)
    },

    explain(error) {
      const message = error instanceof Error ? error.message : String(error)
      const all = [...sheets.values()]

      // Only a syntax error names its file. Other errors quote the wrong text, so the files are searched for that text.
      const quoted = /`([^`]+)`|@import "(.+?)"/.exec(message)
      const namedInMessage = all.filter(({ path }) => message.startsWith(`${path}:`))
      const containingQuote = all.filter(({ content }) => quoted && content.includes(quoted[1] ?? quoted[2] ?? ''))
      const suspects = [namedInMessage, containingQuote, all].find((list) => list.length > 0) ?? [{ path: 'the theme' }]

      const where = suspects.map(({ path }) => path).join(' or ')
      return new Error(`The CSS of ${where} does not compile: ${message}`, { cause: error })
    },

    listOrigins() {
      const css = listTexts()
        .join('\n')
        .replace(/\/\*[\s\S]*?\*\//g, '')
      const styles = findOrigins(css, /@import\s+(?:url\(\s*)?["']?(https?:\/\/[^\s"')]+)/g)
      const faces = (css.match(/@font-face\s*\{[^}]*/g) ?? []).join('')
      const fonts = [
        ...styles.map((origin) => fontOrigins.get(origin) ?? origin),
        ...findOrigins(faces, /url\(\s*["']?(https?:\/\/[^\s"')]+)/g),
        ...(theme.fonts.origins ?? []).map((url) => new URL(url).origin),
      ]
      return { styles, fonts: [...new Set(fonts)] }
    },
  }
}

function listItems(css: StyleOptions['css'], owner: string): string[] {
  const items = [css ?? []].flat()
  if (items.every((item) => typeof item === 'string')) return items
  throw new Error(`The value of ${owner} must be CSS text, the path of a .css file, or a list of those.`)
}

function findOrigins(css: string, pattern: RegExp): string[] {
  const urls = [...css.matchAll(pattern)].map(([, url = '']) => url).filter((url) => URL.canParse(url))
  return [...new Set(urls.map((url) => new URL(url).origin))]
}
