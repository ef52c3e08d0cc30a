import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { make } from '../html/make.ts'
import { type Child, Markup } from '../html/node.ts'
import { Alert } from '../ui/alert.ts'
import { Badge } from '../ui/badge.ts'
import { Button } from '../ui/button.ts'
import { Card } from '../ui/card.ts'
import { Icon } from '../ui/icon.ts'
import { requireScripts } from '../ui/scripts.ts'
import { Tab, Tabs } from '../ui/tabs.ts'
import { Textarea } from '../ui/textarea.ts'
import { renderArgumentFields } from './arguments-form.ts'
import { codeClasses } from './code.ts'
import type { ExploredApp } from './explored-app.ts'

/**
 * Renders the form that makes a call, the response, and the call as code. The script in `browser/explorer/` fills in
 * each element that has a `data-part` attribute.
 */
export function renderTryPanel(
  { home }: ExploredApp,
  call: Call,
  endpoint: Endpoint,
  overload: number,
  example: object,
): Child {
  const form = {
    id: 'try',
    // Browser validation is off, because the user wants to see how the server responds to invalid input.
    novalidate: true,
    'data-draft': `${home}/explorer/draft`,
    'data-function': endpoint.name,
    'data-overload': overload,
    class: 'grid grid-cols-1 gap-4',
  }

  return make('div', { class: 'grid grid-cols-1 gap-6 noscript:hidden' }, [
    // The `actions` script adds rows to lists, and shows the fields of a union's chosen member.
    requireScripts('actions'),
    Card({
      title: 'Try it',
      children: make('form', form, [
        renderArguments(call, endpoint, overload, example),
        renderHeadersField(),
        renderButtons(),
      ]),
    }),
    renderReplyCard(),
    Card({ title: 'As code', description: 'The code does not include your cookies.', children: renderSnippets() }),
  ])
}

function renderArguments(call: Call, fullEndpoint: Endpoint, overload: number, example: object): Child {
  const endpoint = { ...fullEndpoint, overloads: fullEndpoint.overloads.slice(overload, overload + 1) }
  if (endpoint.overloads[0]?.signature.parameters.length === 0)
    return make('p', { class: 'text-sm text-muted-foreground' }, 'This function takes no arguments.')

  const json = Textarea({
    'data-part': 'json',
    'aria-label': 'Arguments as JSON',
    value: JSON.stringify(example, null, 2),
    rows: 7,
    spellcheck: false,
    class: 'font-mono md:text-xs/5',
  })
  const argumentFields = renderArgumentFields(call, endpoint, example)
  if (!argumentFields) return json

  const fields = make('div', { 'data-part': 'fields', class: 'grid grid-cols-1 gap-4' }, argumentFields)
  return Tabs({ label: 'Arguments', children: [renderTab('Form', fields), renderTab('JSON', json)] })
}

function renderHeadersField(): Child {
  const field = Textarea({
    'data-part': 'headers',
    'aria-label': 'Headers',
    hint: 'One on each line. They are kept for all functions until this tab is closed.',
    placeholder: 'Authorization: Bearer …',
    rows: 2,
    spellcheck: false,
    autocomplete: 'off',
    controlClass: 'min-h-14 font-mono md:text-xs/5',
  })
  return renderDisclosure('Headers', field)
}

function renderButtons(): Child {
  return [
    Alert({
      variant: 'destructive',
      'data-part': 'problem',
      hidden: true,
      children: make('span', { 'data-part': 'problem-text' }),
    }),
    make('div', { class: 'flex gap-2' }, [
      Button({ type: 'submit', children: [Icon({ name: 'play' }), 'Send'] }),
      Button({ variant: 'outline', 'data-part': 'stop', hidden: true, children: [Icon({ name: 'square' }), 'Stop'] }),
    ]),
  ]
}

function renderReplyCard(): Child {
  const status = make(
    'div',
    { role: 'status', class: 'flex flex-wrap items-center justify-end gap-2 text-xs text-muted-foreground' },
    [
      make('span', { 'data-part': 'progress' }),
      Badge({ variant: 'success', 'data-part': 'success' }),
      Badge({ variant: 'destructive', 'data-part': 'failure' }),
    ],
  )
  const body = [codeClasses, 'max-h-120 wrap-anywhere whitespace-pre-wrap empty:hidden']
  const events = [body, 'grid gap-1 font-mono *:flex *:gap-3 **:[time]:shrink-0 **:[time]:text-muted-foreground']

  return Card({
    title: 'Reply',
    action: status,
    'data-part': 'reply',
    hidden: true,
    children: make('div', { class: 'grid grid-cols-1 gap-4' }, [
      make('ol', { 'data-part': 'events', 'aria-label': 'Values of the stream', tabindex: 0, class: events }),
      make('pre', { 'data-part': 'body', tabindex: 0, class: body }),
      Button({
        href: '#',
        variant: 'outline',
        'data-part': 'download',
        class: 'justify-self-start',
        children: [Icon({ name: 'download' }), 'Save the file'],
      }),
      renderDisclosure('Headers', make('pre', { 'data-part': 'reply-headers', tabindex: 0, class: body })),
    ]),
  })
}

function renderSnippets(): Child {
  const renderSnippet = (label: string): Child =>
    renderTab(
      label,
      make('div', { class: 'relative' }, [
        make('pre', {
          'data-part': label.toLowerCase(),
          tabindex: 0,
          dir: 'ltr',
          class: [codeClasses, 'max-h-96 min-h-12 pe-12 wrap-anywhere whitespace-pre-wrap'],
        }),
        Button({
          variant: 'outline',
          size: 'icon',
          'data-copy': label.toLowerCase(),
          'aria-label': `Copy as ${label}`,
          class: 'group absolute end-2 top-2 size-8',
          children: [
            Icon({ name: 'copy', class: 'group-data-copied:hidden' }),
            Icon({ name: 'check', class: 'hidden group-data-copied:block' }),
          ],
        }),
      ]),
    )
  return Tabs({ label: 'Language', children: ['curl', 'TypeScript', 'fetch', 'Python'].map(renderSnippet) })
}

function renderTab(label: string, children: Child): Markup {
  return new Markup(Tab as Markup['tag'], { name: label, label, children })
}

function renderDisclosure(title: string, content: Child): Child {
  return make('details', { class: 'group/details text-sm' }, [
    make('summary', { class: 'flex w-fit cursor-pointer list-none items-center gap-1 rounded font-medium' }, [
      Icon({ name: 'chevron-right', class: 'text-muted-foreground group-open/details:rotate-90' }),
      title,
    ]),
    make('div', { class: 'mt-2' }, content),
  ])
}
