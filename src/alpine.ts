export { type AlpineComponent, defineComponent, defineDirective, defineMagic, defineStore } from './alpine/modules.ts'
