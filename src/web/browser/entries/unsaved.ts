// The script of `<Form warnUnsaved>`. `trackForms` compares each form with what it last saved. Leaving the page or
// closing a dialog asks first, except on the way to the sign-in page, where a draft is kept instead.
import { formEvents, type LeaveDetail } from '../form-events.ts'
import { readManifest } from '../manifest.ts'
import { guardOverlays } from '../unsaved/closing.ts'
import { saveDraft } from '../unsaved/drafts.ts'
import { listForms, listUnsaved, trackForms } from '../unsaved/tracking.ts'

/** True once leaving is settled, so that a swap that falls back to a full page load does not ask twice. */
let mayLeave = false

trackForms()
guardOverlays()

addEventListener(formEvents.leave, (event) => {
  const { url, isFullLoad } = (event as CustomEvent<LeaveDetail>).detail
  const atRisk = listUnsaved().filter((tracked) => !(isSignInAndBack(url) && saveDraft(tracked, listForms())))

  if (isFullLoad) mayLeave ||= atRisk.length === 0
  else {
    mayLeave = !atRisk[0] || confirm(atRisk[0].form.dataset.unsaved)
    if (!mayLeave) event.preventDefault()
    else for (const { form } of atRisk) form.dispatchEvent(new Event(formEvents.abandoned, { bubbles: true }))
  }
})

addEventListener('beforeunload', (event) => {
  if (!mayLeave && listUnsaved().length > 0) event.preventDefault()
  mayLeave = false
})

// The page is still in use, so the earlier answer no longer applies.
for (const name of ['change', 'keydown', 'pointerdown', 'input'])
  addEventListener(
    name,
    () => {
      mayLeave = false
    },
    true,
  )

function isSignInAndBack({ origin, pathname, searchParams }: URL): boolean {
  const isSignIn = origin === location.origin && pathname === readManifest()?.signIn
  return isSignIn && searchParams.get('next')?.split('?')[0] === location.pathname
}
