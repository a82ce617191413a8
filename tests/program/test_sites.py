"""Clusters on the networks and machines of real sites: tunnels, slow links, containers and limits."""

import os
import queue
import resource
import signal
import socket
import subprocess
import sys
import threading
import time
import unittest
from contextlib import suppress
from pathlib import Path

from cluster_harness import SWARM, Processes, free_port
from harness import SANITIZED, limit

SHORT_SWARM = ["run", "in/s.yaml", "--seed", 2, "--set", "network={}", "--set", "steps={retrieve: ana}"]
CONTAINER = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"]


def in_background(work, *arguments):
    threading.Thread(target=work, args=arguments, daemon=True).start()


def works(*command):
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


class Tunnel:
    """Like `ssh -R`: it accepts every connection, and closes it if nobody listens behind it."""

    def __init__(self, case, port, delay=0, bytes_a_second=10**12):
        self.port, self.delay, self.speed = port, delay, bytes_a_second
        self.listener = socket.create_server(("127.0.0.1", 0))
        case.addCleanup(self.listener.close)
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        in_background(self.accept)

    def accept(self):
        with suppress(OSError):
            while True:
                in_background(self.serve, self.listener.accept()[0])

    def serve(self, near):
        with near, suppress(OSError), socket.create_connection(("127.0.0.1", self.port)) as far:
            in_background(self.carry, far, near)
            self.carry(near, far)

    def carry(self, source, sink):
        under_way = queue.Queue()

        def take():
            with suppress(OSError):
                while piece := source.recv(4096):
                    under_way.put((time.monotonic() + self.delay, piece))
            under_way.put(None)

        in_background(take)
        with suppress(OSError):
            for due, piece in iter(under_way.get, None):
                time.sleep(max(0, due - time.monotonic()) + len(piece) / self.speed)
                sink.sendall(piece)
            sink.shutdown(socket.SHUT_WR)


class Links(Processes):
    def test_a_worker_that_starts_first_waits_behind_a_tunnel_with_a_long_delay(self):
        port = free_port()
        worker = self.worker(address=Tunnel(self, port, delay=0.3).address)
        self.assertIn("waiting for a coordinator", worker.stderr.readline())
        coordinator = self.coordinator("--jobs", 0, port=port, swarm=SHORT_SWARM)
        self.assertEqual((worker.wait(), coordinator.wait()), (0, 0))

    def test_a_file_may_take_longer_to_arrive_than_a_peer_may_be_silent(self):
        self.write("in/data", os.urandom(1_000_000))
        port = free_port()
        coordinator = self.coordinator("--jobs", 0, port=port, swarm=SHORT_SWARM)
        worker = self.worker(address=Tunnel(self, port, bytes_a_second=80_000).address)
        self.assertEqual((worker.wait(), coordinator.wait()), (0, 0))
        self.assertEqual(self.read("out"), self.dapac(*SHORT_SWARM).stdout)

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_a_large_file_is_not_copied_for_each_worker(self):
        self.write("in/data", os.urandom(50_000_000))
        port = free_port()
        coordinator = self.coordinator("--jobs", 0, port=port, swarm=SHORT_SWARM)

        def resident_kib():
            return int(Path(f"/proc/{coordinator.pid}/status").read_text().split("VmRSS:")[1].split()[0])

        before = resident_kib()
        for _ in range(4):
            self.worker(address=Tunnel(self, port, bytes_a_second=80_000).address)
        time.sleep(2)
        self.assertLess(resident_kib() - before, 20_000)


class Coordinators(Processes):
    def connect(self):
        connection = socket.create_connection(("127.0.0.1", int(self.address.split(":")[1])))
        self.addCleanup(connection.close)
        return connection

    def test_its_key_folder_may_move(self):
        coordinator = self.coordinator("--jobs", 0, swarm=SHORT_SWARM)
        (self.dir / "k").rename(self.dir / "moved")
        self.assertEqual((self.worker("moved").wait(), coordinator.wait()), (0, 0))

    def test_strangers_cannot_use_up_its_descriptors(self):
        coordinator = self.coordinator("--jobs", 0, preexec_fn=limit(resource.RLIMIT_NOFILE, 40))
        for _ in range(100):
            self.connect()
        self.assertEqual(self.worker().wait(), 0)
        self.assertIn("`ulimit -n`", self.check_same_as_local(coordinator))

    def test_a_silent_connection_costs_little_and_is_closed(self):
        coordinator = self.coordinator("--jobs", 0, swarm=SHORT_SWARM)
        self.assertEqual(self.connect().recv(1), b"")
        ticks = sum(map(int, Path(f"/proc/{coordinator.pid}/stat").read_text().split()[13:15]))
        # One that spun for those ten seconds would have used them all.
        self.assertLess(ticks / os.sysconf("SC_CLK_TCK"), 3)


@unittest.skipUnless(works(*CONTAINER, "true"), "needs user namespaces")
class Containers(Processes):
    def test_workers_with_one_process_id_all_stay_and_each_obeys_a_signal(self):
        coordinator = self.coordinator("--jobs", 0, swarm=["run", "--seeds", "1..100000000"])
        containers = [self.worker(under=CONTAINER) for _ in range(2)]
        for container in containers:
            self.assertIn("working for", container.stderr.readline())
            self.await_news(coordinator, "joined")
        self.assertNotIn("is gone", self.said)
        for container, sent in zip(containers, (signal.SIGTERM, signal.SIGINT)):
            os.kill(int(Path(f"/proc/{container.pid}/task/{container.pid}/children").read_text()), sent)
            self.assertEqual(container.wait(), 128 + sent)

    def test_a_worker_gives_up_on_a_host_that_does_not_exist(self):
        # In a namespace with no network, the name is put to no server.
        worker = self.worker(address="nowhere.invalid:7070", under=["unshare", "--map-root-user", "--net"])
        self.assertIn("cannot find the host nowhere.invalid", worker.stderr.read())
        self.assertEqual(worker.wait(), 2)


OWN_NETWORK = ["unshare", "--map-root-user", "--net", "env", f"PATH={os.environ['PATH']}:/usr/sbin:/sbin"]
SLOW_LINK = "tc qdisc add dev {} root tbf rate 640kbit burst 4kb latency 400ms"


ONE_PORT = "ip link set lo up && echo 40000 40000 >/proc/sys/net/ipv4/ip_local_port_range"


@unittest.skipUnless(works(*OWN_NETWORK, "sh", "-c", ONE_PORT), "needs a network namespace with its own range of ports")
class Ports(Processes):
    def test_a_worker_that_is_given_the_port_that_it_waits_on_keeps_waiting(self):
        worker = self.worker(
            address="127.0.0.1:40000", under=[*OWN_NETWORK, "sh", "-c", ONE_PORT + ' && exec "$@"', "-"]
        )
        self.assertIn("waiting for a coordinator", worker.stderr.readline())


@unittest.skipUnless(
    works(*OWN_NETWORK, "sh", "-c", "ip link add a type veth peer name b && " + SLOW_LINK.format("a")),
    "needs network namespaces with veth and tbf",
)
class Machines(Processes):
    def machine(self, number):
        """Returns the words that run a command on another machine, which reaches this one at 10.0.NUMBER.1."""
        holder = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", "echo; exec cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.addCleanup(holder.communicate)
        holder.stdout.readline()
        there = f"nsenter --target {holder.pid} --net"
        subprocess.run(
            [
                "sh",
                "-ec",
                f"""
            ip link add to{number} type veth peer name home netns {holder.pid}
            ip address add 10.0.{number}.1/24 dev to{number}; ip link set to{number} up
            {there} ip address add 10.0.{number}.2/24 dev home; {there} ip link set home up""",
            ],
            check=True,
        )
        return there.split()

    def test_three_workers_with_one_slow_and_one_killed_print_what_one_machine_does(self):
        if "DAPAC_OWN_NETWORK" not in os.environ:
            again = [*OWN_NETWORK, "DAPAC_OWN_NETWORK=1", sys.executable, "-B", __file__, type(self).__name__]
            return self.assertEqual(subprocess.run(again, check=False).returncode, 0)
        self.write("in/data", os.urandom(100_000))
        machines = [self.machine(number) for number in range(3)]
        subprocess.run(SLOW_LINK.format("to0").split(), check=True)
        subprocess.run(machines[0] + SLOW_LINK.format("home").split(), check=True)
        port = free_port()
        coordinator = self.coordinator("--jobs", 0, host="0.0.0.0", port=port, swarm=SWARM)
        workers = []
        for number, machine in enumerate(machines):
            workers.append(self.worker(address=f"10.0.{number}.1:{port}", under=machine))
            self.await_news(coordinator, rf"10.0.{number}.2.* joined")
        workers[1].kill()
        self.assertRegex(self.check_same_as_local(coordinator), r"10.0.1.2:\d+\) is gone")
        self.assertEqual([worker.wait() for worker in workers], [0, -signal.SIGKILL, 0])
        self.assertRegex(workers[0].stderr.read(), "done, after [1-9]")


if __name__ == "__main__":
    unittest.main()
