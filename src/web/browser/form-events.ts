// The events that connect the main script with the script of `warnUnsaved`, which is bundled separately.

export const formEvents = {
  /** Fires on a form when its submit has succeeded, before the response is swapped in. */
  saved: 'kingpost:saved',
  /** Fires on a list whose rows another script has replaced. `detail.isEdited` is false if they are the saved rows. */
  refilled: 'kingpost:refilled',
  /** Fires on the window before the main script leaves the page. The detail is a `LeaveDetail`. */
  leave: 'kingpost:leave',
} as const

export interface LeaveDetail {
  url: URL
  /** True if the browser will fire `beforeunload`. Otherwise the page is swapped, and the event can be cancelled. */
  isFullLoad: boolean
}
