import { defineComponent } from 'kingpost/alpine'

export const counter = defineComponent('counter', (count: number) => ({
  count,
  look: '',
  add() {
    this.count++
    this.look = 'mt-11'
  },
}))
