/** Attributes stand in single quotes, so that a manifest's JSON stays readable. */
const escaped = (text: string): string => text.replace(/[&<>']/g, (char) => `&#${char.charCodeAt(0)};`);

const page = (...parts: string[]): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Set up heirlint</title>
<style>body { font: 1rem/1.5 system-ui; max-width: 44rem; margin: 3rem auto } pre { white-space: pre-wrap } label { display: block }</style>
<h1>Set up heirlint</h1>
${parts.join('\n')}
</html>
`;

export const unreachableNotice = (webhookUrl: string): string =>
  `GitHub refuses to register an App whose webhooks go to ${webhookUrl}, since it cannot reach that address. ` +
  'Stop heirlint, and start it again with WEBHOOK_PROXY_URL set to the public address of a reverse proxy or a tunnel ' +
  'that leads to it, such as WEBHOOK_PROXY_URL=https://heirlint.example.com/api/github/webhooks.';

export function startPage({ notice, form }: { notice?: string; form?: { action: string; manifest: object } }): string {
  return page(
    notice ? `<p role="alert"><strong>${escaped(notice)}</strong></p>` : '',
    form
      ? `<form action="${encodeURI(form.action)}" method="post">
<input type="hidden" name="manifest" value='${escaped(JSON.stringify(form.manifest))}'>
<p>GitHub will ask for a name, and then for the repositories to review.</p>
<button>Register GitHub App</button>
</form>`
      : '',
    '<p>Or <a href="/probot/import">use an App that is registered already</a>.</p>',
  );
}

export const IMPORT_PAGE = page(`<form action="/probot/import" method="post">
<p>The App needs the permissions and events in <code>app.yml</code>.</p>
<label>App ID <input name="appId" required pattern="[0-9]+"></label>
<label>Webhook secret <input name="webhook_secret" type="password" required></label>
<label>Private key, as in its .pem file <textarea name="pem" rows="8" cols="66" required></textarea></label>
<button>Save</button>
</form>`);

export const SAVED_PAGE = page(
  '<p>The credentials are saved. Stop heirlint, and run <code>heirlint serve</code> again.</p>',
);
