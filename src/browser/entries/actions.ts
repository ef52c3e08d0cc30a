import { htmx } from '../htmx.ts'
import 'htmx.org/dist/ext/hx-alpine-compat.js'
import { formHooks, watchForms } from '../forms.ts'
import { watchRegions } from '../live.ts'
import { morphHooks } from '../morphing.ts'
import { requestHooks } from '../requests.ts'
import { watchRows } from '../rows.ts'
import { adoptToasts } from '../toasts.ts'

// The server has its own timeouts, and an upload may take as long as it needs.
htmx.config.defaultTimeout = 0
htmx.registerExtension('kingpost-requests', requestHooks)
htmx.registerExtension('kingpost-morphing', morphHooks)
htmx.registerExtension('kingpost-forms', formHooks)

watchForms()
watchRows()
watchRegions()
adoptToasts()

// The first click's reply can be back before the second, and by then another row may be under the pointer.
document.addEventListener(
  'click',
  (event) => {
    const target = event.target as Element
    const caller = event.detail > 1 && target.closest('[hx-sync="this:drop"]')
    const isCall =
      caller &&
      (caller.matches('form')
        ? target.closest('button')?.matches('[type=submit]:not([formnovalidate]), :not([type])')
        : caller.matches('[hx-trigger^=click]'))
    if (!isCall) return

    event.preventDefault()
    event.stopPropagation()
  },
  true,
)
