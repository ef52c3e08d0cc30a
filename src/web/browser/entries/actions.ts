// The main script of an interactive page. Each file in `entries/` is bundled into its own script, and a page loads only
// the scripts that it needs. The rest of `browser/` is the code that these entries import.
//
// htmx sends a request when an element triggers. `requestHooks` reads the manifest in the response, loads the CSS and
// scripts that the markup needs, and shows failures. htmx then swaps the markup in, while the other hooks preserve the
// focus, typed text and Alpine state. The response's effects, such as toasts and redirects, run last. Navigation and
// live regions fetch their own markup, and use the same swap.
import { htmx } from '../htmx.ts'
import 'htmx.org/dist/ext/hx-alpine-compat.js'
import { alpineHooks } from '../alpine-morphing.ts'
import { choiceHooks } from '../choice-matching.ts'
import { debounceHooks, watchDebouncedCalls } from '../debounced-calls.ts'
import { ignoreDoubleClicks } from '../double-clicks.ts'
import { focusHooks } from '../focus.ts'
import { watchCorrections } from '../form-problems.ts'
import { formHooks, watchForms } from '../forms.ts'
import { morphHooks } from '../morphing.ts'
import { navigationHooks, watchNavigation } from '../navigation.ts'
import { redirectHooks } from '../pending-redirects.ts'
import { provideFormHost } from '../provide-form-host.ts'
import { provideLiveHost } from '../provide-live-host.ts'
import { recordHooks } from '../record-matching.ts'
import { markRecords } from '../records.ts'
import { requestHooks, watchCalls } from '../requests.ts'
import { watchRows } from '../rows.ts'
import { submitHooks, watchSubmits } from '../submit-checks.ts'
import { svgHooks } from '../svg-fragments.ts'
import { initPageToasts } from '../toasts.ts'

htmx.registerExtension('kingpost-requests', requestHooks)
htmx.registerExtension('kingpost-redirects', redirectHooks)
htmx.registerExtension('kingpost-submits', submitHooks)
htmx.registerExtension('kingpost-navigation', navigationHooks)
htmx.registerExtension('kingpost-svg', svgHooks)
htmx.registerExtension('kingpost-debounce', debounceHooks)
htmx.registerExtension('kingpost-records', recordHooks)
htmx.registerExtension('kingpost-choices', choiceHooks)
htmx.registerExtension('kingpost-morphing', morphHooks)
htmx.registerExtension('kingpost-focus', focusHooks)
htmx.registerExtension('kingpost-forms', formHooks)
htmx.registerExtension('kingpost-alpine', alpineHooks)

markRecords(document)
watchDebouncedCalls()
watchCalls()
watchNavigation()
watchForms()
watchSubmits()
watchRows()
watchCorrections()
provideFormHost()
provideLiveHost()
ignoreDoubleClicks()
initPageToasts()
