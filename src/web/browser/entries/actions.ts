import { htmx } from '../htmx.ts'
import 'htmx.org/dist/ext/hx-alpine-compat.js'
import { alpineHooks } from '../alpine-morphing.ts'
import { ignoreDoubleClicks } from '../double-clicks.ts'
import { focusHooks } from '../focus.ts'
import { formHooks, watchForms } from '../forms.ts'
import { watchRegions } from '../live.ts'
import { morphHooks } from '../morphing.ts'
import { navigationHooks, watchNavigation } from '../navigation.ts'
import { requestHooks, watchCalls } from '../requests.ts'
import { watchRows } from '../rows.ts'
import { svgHooks } from '../svg-parts.ts'
import { initPageToasts } from '../toasts.ts'

htmx.registerExtension('kingpost-requests', requestHooks)
htmx.registerExtension('kingpost-navigation', navigationHooks)
htmx.registerExtension('kingpost-svg', svgHooks)
htmx.registerExtension('kingpost-morphing', morphHooks)
htmx.registerExtension('kingpost-focus', focusHooks)
htmx.registerExtension('kingpost-forms', formHooks)
htmx.registerExtension('kingpost-alpine', alpineHooks)

watchCalls()
watchNavigation()
watchForms()
watchRows()
watchRegions()
ignoreDoubleClicks()
initPageToasts()
