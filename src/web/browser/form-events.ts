// The events that connect the scripts for forms, which are bundled separately.

export const formEvents = {
  /** Fires on a form when its submit has succeeded, before the response is swapped in. */
  saved: 'kingpost:saved',
  /** Fires on a list whose rows another script has replaced. `detail.isEdited` is false if they are the saved rows. */
  refilled: 'kingpost:refilled',
  /** Fires on the window before the main script leaves the page. The detail is a `LeaveDetail`. */
  leave: 'kingpost:leave',
  /** Fires on a form whose unsaved changes have been discarded. */
  discarded: 'kingpost:discarded',
  /** Fires on a form when the visitor agrees to leave the page without its changes. */
  abandoned: 'kingpost:abandoned',
  /** Fires on a form to wait for its redraw. A listener that cancels the event calls the detail when the redraw ends. */
  settle: 'kingpost:settle',
  /** These fire on the window before any navigation, and after Back or Forward has swapped the page. */
  remember: 'kingpost:remember',
  recall: 'kingpost:recall',
} as const

export interface LeaveDetail {
  url: URL
  /** True if the browser will fire `beforeunload`. Otherwise the page is swapped, and the event can be cancelled. */
  isFullLoad: boolean
}
