import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

/** Starts a cluster of this one machine, with an array limit of two. Its daemons are children of this process. */
export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), "ferrite-slurm-"));
  const at = (name) => join(folder, name);
  const [host] = hostname().split(".");
  const port = 20_000 + 2 * (process.pid % 5000);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  writeFileSync(at("key"), randomBytes(1024), { mode: 0o600 });
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: port,
    SlurmdPort: port + 1,
    SlurmUser: userInfo().username,
    SlurmdUser: userInfo().username,
    AuthInfo: `socket=${at("munge")}`,
    StateSaveLocation: at("state"),
    SlurmdSpoolDir: at("spool"),
    SlurmctldPidFile: at("controller.pid"),
    SlurmdPidFile: at("node.pid"),
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    MpiDefault: "none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SlurmdParameters: "config_overrides",
    SchedulerParameters: "batch_sched_delay=0",
    ReturnToService: 2,
    MaxArraySize: 2,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2`,
    PartitionName: "main Nodes=ALL Default=YES State=UP",
  };
  writeFileSync(
    at("slurm.conf"),
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(""),
  );
  const env = { ...process.env, SLURM_CONF: at("slurm.conf"), PATH: `${process.env.PATH}:/usr/sbin` };
  const ask = (program, ...words) => spawnSync(program, words, { env, encoding: "utf8" }).stdout;
  const until = async (isDone) => {
    for (const deadline = Date.now() + 60_000; !isDone(); await setTimeout(200))
      if (Date.now() > deadline) throw new Error("Slurm took too long.");
  };
  const start = (program, ...words) => spawn(program, words, { env, stdio: "ignore" });
  const files = { "key-file": "key", socket: "munge", "pid-file": "munge.pid", "seed-file": "seed" };
  const daemons = [
    start("munged", "--foreground", "--force", ...Object.entries(files).map(([flag, name]) => `--${flag}=${at(name)}`)),
  ];
  await until(() => existsSync(at("munge")));
  daemons.push(start("slurmctld", "-D"), start("slurmd", "-D"));
  await until(() => ask("sinfo", "--noheader", "--format=%T").trim() === "idle");
  function stop() {
    for (const daemon of daemons) daemon.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  }
  return { env, ask, stop };
}
