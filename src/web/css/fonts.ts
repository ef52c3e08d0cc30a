import { fileURLToPath } from 'node:url'
import { checkKeys, checkValue } from './theme-checks.ts'

/** The fonts of a theme. By default, pages use the system's fonts and download none. */
export interface Fonts {
  /** The font stack of the page and of `font-sans`, such as `'Inter, sans-serif'`. Default: the system font. */
  sans?: string | undefined
  /** The font stack of `font-serif`. */
  serif?: string | undefined
  /** The font stack of `font-mono`, `<code>` and `<pre>`. */
  mono?: string | undefined
  /** Local font files, which are served under hashed names. */
  files?: readonly FontFile[] | undefined
  /** The URLs of remote stylesheets that declare fonts. Their origins are added to the Content Security Policy. */
  stylesheets?: readonly string[] | undefined
  /** Other origins from which those stylesheets load font files. The origin for Google Fonts is added automatically. */
  origins?: readonly string[] | undefined
}

/** A local font file. */
export interface FontFile {
  /** The family name to use in a font stack. */
  family: string
  /** A `.woff2`, `.woff`, `.ttf` or `.otf` file: a path relative to the app's folder, or a `file:` URL. */
  path: string | URL
  /** A weight, or a variable font's range, such as `'100 900'`. Default: 400. */
  weight?: number | `${number} ${number}` | undefined
  /** The style that the file holds. Default: `'normal'`. */
  style?: 'normal' | 'italic' | undefined
}

const stacks = ['sans', 'serif', 'mono'] as const
const lists = ['files', 'stylesheets', 'origins'] as const

/**
 * Returns the CSS for a theme's fonts. `addFile` takes a font's path, and returns the name under which it is served.
 */
export function writeFontCss(fonts: Fonts, addFile: (path: string) => string): string {
  const imports = (fonts.stylesheets ?? []).map((url) => `@import url("${escapeUrl(url)}");`)
  const variables = stacks.flatMap((stack) => (fonts[stack] ? `@theme { --font-${stack}: ${fonts[stack]}; }` : []))
  const faces = (fonts.files ?? []).map(
    ({ family, path, weight = 400, style = 'normal' }) => `@font-face {
      font-family: "${family.replace(/["']/g, '')}";
      src: url("${addFile(path instanceof URL ? fileURLToPath(path) : path)}");
      font-weight: ${weight};
      font-style: ${style};
      font-display: swap;
    }`,
  )
  return [...imports, ...variables, ...faces].join('\n')
}

export function checkFonts(fonts: Fonts): Fonts {
  checkKeys(fonts, [...stacks, ...lists], 'theme.fonts')

  for (const stack of stacks) if (fonts[stack] !== undefined) checkValue(fonts[stack], `theme.fonts.${stack}`)
  for (const list of lists) {
    if (!Array.isArray(fonts[list] ?? [])) throw new Error(`theme.fonts.${list} must be a list. Put it in [ ].`)
  }
  for (const [index, file] of (fonts.files ?? []).entries()) checkFile(file, `theme.fonts.files[${index}]`)

  for (const url of [...(fonts.stylesheets ?? []), ...(fonts.origins ?? [])]) {
    // The origin goes into a Content-Security-Policy header, and a URL's host may hold a semicolon.
    if (!URL.canParse(url) || !/^https?:\/\/[\w.:[\]-]+$/.test(new URL(url).origin)) {
      throw new Error(
        `theme.fonts has ${JSON.stringify(url)}, which is not an http or https URL. For a local font, use theme.fonts.files.`,
      )
    }
  }
  return fonts
}

function checkFile(file: FontFile, optionPath: string): void {
  checkKeys(file, ['family', 'path', 'weight', 'style'], optionPath)
  checkValue(file.family, `${optionPath}.family`)
  checkValue(String(file.weight ?? 400), `${optionPath}.weight`)
  checkValue(file.style ?? 'normal', `${optionPath}.style`)

  if (!/\.(woff2?|ttf|otf)$/i.test(String(file.path))) {
    throw new Error(
      `${optionPath}.path must name a .woff2, .woff, .ttf or .otf file, but is ${JSON.stringify(file.path)}.`,
    )
  }
}

function escapeUrl(url: string): string {
  return new URL(url).href.replace(/["'()\\{}]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)
}
