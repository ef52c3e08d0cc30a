import { defineComponent, defineDirective, defineMagic } from 'kingpost/alpine'

defineComponent('buyer', () => ({
  bought: 0,
  buy() {
    this.bought = ++this.$store.cart.items
  },
}))

defineDirective('shout', (element, { expression }, { evaluate }) => {
  element.textContent = evaluate<string>(expression).toUpperCase()
})

defineMagic('answer', () => 42)
