/** Has API calls obey the variables that git obeys. Node's own `fetch` ignores them. */
export async function useProxySettings(env: NodeJS.ProcessEnv): Promise<void> {
  const setting = (name: string): string => env[name] || env[name.toUpperCase()] || '';
  function proxy(name: string): string {
    const value = setting(name);
    const url = !value || value.includes('://') ? value : `http://${value}`;
    // The value is left out, for it may hold a password.
    if (url && !(URL.canParse(url) && /^https?:/i.test(url)))
      throw new Error(`${name} must be an http:// or https:// URL`);
    return url;
  }
  const [httpProxy, httpsProxy] = [proxy('http_proxy'), proxy('https_proxy')];
  if (!httpProxy && !httpsProxy) return;
  const { EnvHttpProxyAgent, setGlobalDispatcher } = await import('undici');
  // Proxies tunnel only to port 443 as a rule, so plain HTTP is forwarded.
  setGlobalDispatcher(
    new EnvHttpProxyAgent({ httpProxy, httpsProxy, noProxy: setting('no_proxy'), proxyTunnel: false }),
  );
}
