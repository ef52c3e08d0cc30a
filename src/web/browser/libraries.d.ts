declare module '@alpinejs/csp' {
  export { default } from 'alpinejs'
}

declare module '@alpinejs/collapse' {
  const collapse: import('alpinejs').PluginCallback
  export default collapse
}

declare module 'htmx.org/dist/ext/*'
