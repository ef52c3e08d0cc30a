import { readFileSync } from 'node:fs'
import { STATUS_CODES } from 'node:http'
import { relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { packageRoot } from '../contract/package.ts'
import type { Call } from '../core/call.ts'
import type { PageError } from '../core/site-options.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { translate } from './wording.ts'

export function ErrorPage({ status, message }: PageError, call: Call): Child {
  const title = translate(STATUS_CODES[status] ?? 'Failure', call)

  return make('section', { class: 'mx-auto grid max-w-md gap-2 px-6 py-24 text-center' }, [
    make('title', {}, title),
    make('p', { class: 'text-sm font-medium text-muted-foreground' }, status),
    make('h1', { class: 'text-2xl font-semibold tracking-tight' }, title),
    make('p', { class: 'text-muted-foreground wrap-anywhere' }, translate(message, call)),
  ])
}

/** An unexpected error under `kingpost dev`, with the lines of the app that threw it. */
export function DevErrorPage({ message, stack = '' }: { message: string; stack?: string }, { name }: Call): Child {
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line))
  const isOwn = (frame: string): boolean =>
    !/node:|node_modules|<anonymous>\)?$|\(index \d+\)/.test(frame) && !frame.includes(`${packageRoot}dist`)
  const box = 'overflow-x-auto rounded-lg border bg-muted p-4 text-sm leading-6'

  return make('main', { class: 'mx-auto grid max-w-4xl gap-4 p-8' }, [
    make('title', {}, message),
    make('p', { class: 'text-sm font-medium text-destructive' }, `${name} failed`),
    make('h1', { class: 'text-2xl font-semibold whitespace-pre-wrap wrap-anywhere' }, message),
    excerptOf(frames.find(isOwn) ?? '', box),
    make(
      'pre',
      { class: box },
      frames.map((frame) => make('div', { class: !isOwn(frame) && 'text-muted-foreground' }, frame.trim())),
    ),
  ])
}

function excerptOf(frame: string, box: string): Child {
  const [, place, number] = /(?:\(|at (?:async )?)([^()]+):(\d+):\d+\)?$/.exec(frame) ?? []
  if (!place) return undefined

  try {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place
    const first = Math.max(Number(number) - 4, 0)
    const lines = readFileSync(file, 'utf8')
      .split(/\r?\n/)
      .slice(first, first + 7)
    const rows = lines.map((line, index) =>
      make(
        'div',
        { class: first + index + 1 === Number(number) && 'bg-destructive/15 font-semibold' },
        `${String(first + index + 1).padStart(4)}  ${line}`,
      ),
    )
    return [
      make('p', { class: 'font-mono text-sm' }, `${relative(process.cwd(), file)}:${number}`),
      make('pre', { class: box }, rows),
    ]
  } catch {
    return undefined
  }
}
