// The agentfs-sdk side of the exchange tests: node exchange.js COMMAND DATABASE
import { once } from "node:events";
import { AgentFS } from "agentfs-sdk";

const [command, path] = process.argv.slice(2);
const agent = await AgentFS.open({ path });
const fs = agent.fs;

// dump returns the tree in the form of backendtest.Tree.
async function dump(dir, tree) {
  for (const { name, stats } of await fs.readdirPlus("/" + dir)) {
    const at = dir + name;
    if (stats.isDirectory()) {
      tree[at] = "/";
      await dump(at + "/", tree);
    } else if (stats.isSymbolicLink()) {
      tree[at] = "-> " + (await fs.readlink(at));
    } else {
      const data = await fs.readFile(at);
      if (data.length !== stats.size) throw new Error(`${at}: ${data.length} bytes, size ${stats.size}`);
      tree[at] = data.toString();
    }
  }
  return tree;
}

const commands = {
  async write() {
    await fs.writeFile("/docs/é 日本/it's 100%.md", "text");
    await fs.writeFile("/empty", "");
    await fs.writeFile("/chunks", "0123456789".repeat(1000));
    await fs.mkdir("/void");
    await fs.symlink("/docs", "/link");
    for (let i = 0; i < 1100; i++) await fs.writeFile(`/many/${i}`, `${i}`);
    await fs.writeFile("/grown", "head");
    await (await fs.open("/grown")).truncate(10000);
    await fs.writeFile("/./dot", "x");
    await fs.writeFile("/docs/../up", "x");
    await agent.kv.set("key", "value");
  },
  async edit() {
    await fs.writeFile("/docs/new", "from the SDK");
    await fs.unlink("/hard");
    await fs.rename("/chunks", "/docs/chunks");
  },
  async dump() {
    console.log(JSON.stringify(await dump("", {})));
  },
  async hold() {
    console.log("open");
    await once(process.stdin.resume(), "end");
  },
};
await commands[command]();
await agent.close();
