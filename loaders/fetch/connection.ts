/** The way to the server: directly, or through the proxy that the environment names. */
import { EnvHttpProxyAgent, type Dispatcher } from "undici";
import { RepolarError, type Fault } from "../../src/core/errors.js";

const certificateCodes = /SELF_SIGNED|UNABLE_TO_(?:VERIFY|GET_ISSUER)|CERT_UNTRUSTED/;
const proxyMend = "Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY, or ask who runs your network.";

/** The first of these variables that is set, in either letter case. A message never shows it, as it may hold a password. */
function proxyIn(...names: string[]): string | undefined {
  const name = names.flatMap((each) => [each.toLowerCase(), each]).find((each) => process.env[each]?.trim());
  if (!name) return undefined;
  const written = process.env[name]?.trim() ?? "";
  const address = written.includes("://") ? written : `http://${written}`;
  // The client leaves names for a SOCKS proxy to resolve in any case, which is what socks5h asks for.
  if (/^(?:https?|socks5h?):/i.test(address) && URL.canParse(address))
    return address.replace(/^socks5h/i, "socks5");
  throw new RepolarError({
    cause: `${name} is not the address of an HTTP or SOCKS5 proxy`,
    mend: "Write it as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, with special characters percent-encoded.",
  });
}

let agent: { settings: string; dispatcher: Dispatcher } | undefined;

/** One dispatcher serves all downloads, so that they share its connections. */
export function dispatcherFor(url: string): Dispatcher {
  const isSecure = url.startsWith("https:");
  const httpProxy = isSecure ? "" : (proxyIn("HTTP_PROXY", "ALL_PROXY") ?? "");
  const httpsProxy =
    (isSecure ? proxyIn("HTTPS_PROXY", "ALL_PROXY", "HTTP_PROXY") : proxyIn("HTTPS_PROXY")) ?? "";
  const settings = `${httpProxy} ${httpsProxy}`;
  // Proxies seldom allow a tunnel to a port other than that of HTTPS.
  if (agent?.settings !== settings)
    agent = { settings, dispatcher: new EnvHttpProxyAgent({ httpProxy, httpsProxy, proxyTunnel: false }) };
  return agent.dispatcher;
}

interface ConnectionFault extends Fault {
  /** Whether trying again cannot help. */
  isLasting: boolean;
}

export const proxyLoginFault: Fault = {
  cause: "the proxy asks for a login (407)",
  mend: "Put yours in HTTPS_PROXY and HTTP_PROXY, as in http://USER:PASSWORD@HOST:PORT.",
};

/** What lies behind an error of `fetch`, which wraps its cause once or twice. */
export function connectionFault(error: Error): ConnectionFault {
  let cause: NodeJS.ErrnoException = error;
  while (cause.cause instanceof Error) cause = cause.cause;
  if (certificateCodes.test(String(cause.code))) {
    return {
      cause: `the server's certificate is not trusted (${cause.code})`,
      mend: "If your network inspects HTTPS, set NODE_EXTRA_CA_CERTS to a PEM file of its root certificate.",
      isLasting: true,
    };
  }
  const status = Number(/^Proxy .*\((\d{3})\)/.exec(cause.message)?.[1]);
  if (status === 407) return { ...proxyLoginFault, isLasting: true };
  if (status)
    return {
      cause: `the proxy answered ${status}`,
      mend: proxyMend,
      isLasting: status < 500 && status !== 429,
    };
  const isUnreached = /ENOTFOUND|EAI_AGAIN|ECONNREFUSED|UNREACH|TIMEDOUT|CONNECT_TIMEOUT/.test(
    String(cause.code),
  );
  return {
    cause: `the connection failed (${cause.message || cause.code})`,
    mend: isUnreached ? "If your network has a proxy, check that HTTPS_PROXY names it." : undefined,
    isLasting: false,
  };
}
