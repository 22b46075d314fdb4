import { createCipheriv, createECDH, randomBytes } from "node:crypto";
import { type SecretStorage, type Uri, window } from "vscode";
import { type SealedToken, TOKEN_SEAL, type TokenRequest } from "../../engine/protocol";
import { liveFault } from "../faults";
import { sparkTarget } from "./cluster";

/** A token belongs to one address, so that no workspace's settings can have it sent elsewhere. */
function secretFor(remote: string): string {
  return `spark-connect-token ${remote}`;
}

export async function sealedToken(secrets: SecretStorage, { remote, publicKey }: TokenRequest): Promise<SealedToken> {
  const token = await secrets.get(secretFor(remote));
  if (!token) return null;
  const [keys, nonce] = [createECDH(TOKEN_SEAL.curve), randomBytes(12)];
  const own = keys.generateKeys("base64");
  const sealing = createCipheriv(TOKEN_SEAL.cipher, keys.computeSecret(publicKey, "base64"), nonce);
  const sealed = Buffer.concat([sealing.update(token), sealing.final()]).toString("base64");
  return { publicKey: own, nonce: nonce.toString("base64"), sealed, tag: sealing.getAuthTag().toString("base64") };
}

export async function setToken(secrets: SecretStorage, resource: Uri | undefined): Promise<void> {
  const { remote } = sparkTarget(resource);
  if (remote === undefined)
    throw liveFault("unreachable", "Set the server's address in framelens.cluster.remote first.");
  const prompt = "It is kept in VS Code's secret storage. Leave it empty to remove it.";
  const token = await window.showInputBox({
    title: `The token for ${remote}`,
    prompt,
    password: true,
    ignoreFocusOut: true,
  });
  if (token === undefined) return;
  await (token.trim() === "" ? secrets.delete(secretFor(remote)) : secrets.store(secretFor(remote), token.trim()));
}
