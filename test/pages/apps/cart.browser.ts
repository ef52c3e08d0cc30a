import { defineStore } from 'kingpost/alpine'

export const cart = defineStore('cart', { items: 2 })
