import { createApp, group, mutation } from 'kingpost'
import { sqliteStore } from 'kingpost/store'
import { authenticate, signIn, signOut } from './account.ts'
import { getLogo, saveCustomer, validateCustomer } from './customers.ts'
import { databaseFile } from './database.ts'
import { german } from './german.ts'
import { changeInvoices, saveInvoice, validateInvoice } from './invoices.ts'
import { customersPage, editCustomerPage, newCustomerPage } from './pages/customers.tsx'
import { invoicePage } from './pages/invoice.tsx'
import { editInvoicePage, findTags, findTaxes, newInvoicePage } from './pages/invoice-form.tsx'
import { exportInvoices, invoicesPage } from './pages/invoice-list.tsx'
import { Layout } from './pages/layout.tsx'
import { productsPage } from './pages/products.tsx'
import { signInPage } from './pages/sign-in.tsx'
import { saveProduct } from './products.ts'

export default createApp({
  pages: {
    '/sign-in': signInPage,
    admin: group(
      {
        '/': invoicesPage,
        '/invoices.csv': exportInvoices,
        '/invoices/new': newInvoicePage,
        '/invoices/:id': invoicePage,
        '/invoices/:id/edit': editInvoicePage,
        '/customers': customersPage,
        '/customers/new': newCustomerPage,
        '/customers/:id': editCustomerPage,
        '/customers/:id/logo': getLogo,
        '/products': productsPage,
      },
      { auth: true },
    ),
  },
  actions: {
    signIn: mutation(signIn, { rateLimit: { limit: 20, window: 60_000, key: (ctx) => ctx.ip } }),
    signOut,
    admin: group(
      {
        saveInvoice: mutation(saveInvoice, { validate: validateInvoice }),
        saveCustomer: mutation(saveCustomer, { validate: validateCustomer }),
        saveProduct,
        changeInvoices,
        findTags,
        findTaxes,
      },
      { auth: true },
    ),
  },
  layout: Layout,
  signInPage: '/sign-in',
  authenticate,
  store: sqliteStore(`${databaseFile}-sessions`),
  csp: 'strict',
  theme: 'orchid',
  locale: (ctx) => (ctx.header('accept-language')?.startsWith('de') ? 'de' : 'en'),
  translate: (text, ctx) => (ctx.locale === 'de' ? german.get(text) : undefined),
})
