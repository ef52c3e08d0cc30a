// The `kingpost/alpine` entry point: typed Alpine.js directives, transitions and the `js` template.

export { x } from './web/alpine/directives.ts'
export { js } from './web/alpine/js.ts'
export {
  type AlpineComponent,
  defineComponent,
  defineDirective,
  defineMagic,
  defineStore,
} from './web/alpine/modules.ts'
export { transitions } from './web/alpine/transitions.ts'
