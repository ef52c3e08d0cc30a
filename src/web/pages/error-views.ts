import { readFileSync } from 'node:fs'
import { STATUS_CODES } from 'node:http'
import { relative } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { describeIssue } from '../../contract/codec/invalid.ts'
import { decodeFile } from '../../contract/file-text.ts'
import { packageRoot } from '../../contract/package.ts'
import type { Call } from '../../server/core/call/call.ts'
import { translate } from '../../server/core/call/i18n.ts'
import type { PageError } from '../../server/core/options/site-options.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'

/** The default error page, for apps that do not set `errorPage`. */
export function ErrorPage({ status, message, issues }: PageError, call: Call): Child {
  const title = translate(STATUS_CODES[status] ?? 'Failure', call)
  const reasons =
    issues.length > 0
      ? issues.map((issue) => describeIssue({ ...issue, message: translate(issue.message, call) }))
      : [translate(message, call)]

  return make('section', { class: 'mx-auto grid max-w-md gap-2 px-6 py-24 text-center' }, [
    make('title', {}, title),
    make('p', { class: 'text-sm font-medium text-muted-foreground' }, status),
    make('h1', { class: 'text-2xl font-semibold tracking-tight' }, title),
    reasons.map((reason) => make('p', { class: 'text-muted-foreground wrap-anywhere' }, reason)),
  ])
}

const codeBoxClasses = 'overflow-x-auto rounded-lg border bg-muted p-4 text-sm leading-6'
const linesAround = 3

/** The page for an unexpected error under `kingpost dev`. It shows the stack and the source lines that threw. */
export function DevErrorPage({ message, stack = '' }: { message: string; stack?: string }, { name }: Call): Child {
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line))
  const rows = frames.map((frame) =>
    make('div', { class: !isAppFrame(frame) && 'text-muted-foreground' }, frame.trim()),
  )

  return make('main', { class: 'mx-auto grid max-w-4xl gap-4 p-8' }, [
    make('title', {}, message),
    make('p', { class: 'text-sm font-medium text-destructive' }, `${name} failed`),
    make('h1', { class: 'text-2xl font-semibold whitespace-pre-wrap wrap-anywhere' }, message),
    renderExcerpt(frames.find(isAppFrame) ?? ''),
    make('pre', { class: codeBoxClasses }, rows),
  ])
}

/** Whether a stack frame is in the app's own code, and not in Kingpost, Node or a package. */
function isAppFrame(frame: string): boolean {
  const dist = `${packageRoot}dist`
  const isOwn = frame.includes(dist) || frame.includes(pathToFileURL(dist).href)
  return !isOwn && !/node:|node_modules|<anonymous>\)?$|\(index \d+\)/.test(frame)
}

/** Renders the source lines around a stack frame. */
function renderExcerpt(frame: string): Child {
  // A folder name may contain parentheses, so the end of the frame decides which pattern applies.
  const pattern = frame.endsWith(')') ? /\((.+):(\d+):\d+\)$/ : /at (?:async )?(.+):(\d+):\d+$/
  const [, location = '', lineNumber] = pattern.exec(frame) ?? []
  const source = readSource(location)
  if (!source) return undefined

  const thrownAt = Number(lineNumber)
  const rows = source.lines.map(
    (line, index) =>
      Math.abs(index + 1 - thrownAt) <= linesAround &&
      make(
        'div',
        { class: index + 1 === thrownAt && 'bg-destructive/15 font-semibold' },
        `${String(index + 1).padStart(4)}  ${line}`,
      ),
  )
  return [
    make('p', { class: 'font-mono text-sm' }, `${source.name}:${thrownAt}`),
    make('pre', { class: codeBoxClasses }, rows),
  ]
}

/** Returns undefined if the location is not a file, or if the file no longer exists. */
function readSource(location: string): { name: string; lines: string[] } | undefined {
  try {
    const file = location.startsWith('file:') ? fileURLToPath(location) : location
    return { name: relative(process.cwd(), file), lines: decodeFile(readFileSync(file), file).split(/\r?\n/) }
  } catch {
    return undefined
  }
}
