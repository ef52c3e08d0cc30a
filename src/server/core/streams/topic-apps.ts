import { share } from '../../../contract/shared-state.ts'
import type { Store } from '../../store/store.ts'

/** An app, as far as its topics are concerned. The object's identity tells which app published an event. */
export interface TopicApp {
  store: Store | undefined
}

interface TopicApps {
  /** The apps that have started and have not closed, oldest first. */
  running: Set<TopicApp>
  /** The app that was defined last. A script that imports an app without starting it publishes to that app's store. */
  defined: TopicApp
  /** Rejects if the app's topics cannot publish. It is set once a topic exists, so other apps load no broker. */
  probe: ((app: TopicApp) => Promise<unknown>) | undefined
}

/** This state belongs to the process, because code with no access to an app must be able to publish. */
export const topicApps: TopicApps = {
  running: new Set(),
  defined: share('defined app', (): TopicApp => ({ store: undefined })),
  probe: undefined,
}
