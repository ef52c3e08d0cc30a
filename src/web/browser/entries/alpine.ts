import Alpine from 'alpinejs'
import { startAlpine } from '../start-alpine.ts'

startAlpine(Alpine)
