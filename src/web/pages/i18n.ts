export { getLocale, translate } from '../../server/core/call/i18n.ts'
