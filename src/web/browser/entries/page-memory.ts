import { formEvents } from '../form-events.ts'
import { recallPage, rememberPage, watchPageMemory } from '../page-memory.ts'

watchPageMemory()
addEventListener(formEvents.remember, rememberPage)
addEventListener(formEvents.recall, recallPage)
