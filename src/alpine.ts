export { x } from './alpine/directives.ts'
export { js } from './alpine/js.ts'
export { type AlpineComponent, defineComponent, defineDirective, defineMagic, defineStore } from './alpine/modules.ts'
export { transitions } from './alpine/transitions.ts'
