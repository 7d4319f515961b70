#include "core/support/control_groups.h"
#include "core/support/limits.h"
#include "tests/support/files.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

class ControlGroupsTest : public QObject
{
    Q_OBJECT

private slots:
    void versionTwoTakesTheLimitsOfEveryLevel()
    {
        const Scratch root;
        root.write("proc/self/cgroup", "0::/slurm/job:7/step\n");
        root.write(
            "proc/self/mountinfo",
            "20 1 8:1 / / rw - ext4 /dev/sda rw\n30 20 0:26 / /sys/my\\040groups rw shared:4 - cgroup2 cgroup2 rw\n");
        root.write("sys/my groups/slurm/memory.max", "8000000000\n");
        root.write("sys/my groups/slurm/cpu.max", "250000 100000\n");
        root.write("sys/my groups/slurm/job:7/memory.max", "3000000000\n");
        root.write("sys/my groups/slurm/job:7/memory.high", "2000000000\n");
        root.write("sys/my groups/slurm/job:7/memory.stat", "anon 700\nfile 90000\nshmem 50\n");
        root.write("sys/my groups/slurm/job:7/step/memory.max", "max\n");
        root.write("sys/my groups/slurm/job:7/step/cpu.max", "max 100000\n");
        root.write("sys/my groups/other/memory.max", "5\n");
        const ControlGroups groups = readControlGroups(root.file(""));
        QCOMPARE(groups.cores, 2.5);
        QCOMPARE(groups.memoryLimits.size(), 2U);
        QCOMPARE(groups.memoryLimits[1].bytes, 2e9);
        QCOMPARE(groups.memoryLimits[1].bytesInUse(), 750);
    }

    void versionOneIsReadAsAContainerSeesIt()
    {
        const Scratch root;
        root.write("proc/self/cgroup", "5:cpuset:/x\n4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc/inner\n0::/\n");
        root.write("proc/self/mountinfo",
                   "1 0 0:1 /docker/abc /sys/memory ro - cgroup cgroup rw,memory\n2 0 0:2 /docker/abc /sys/cpu ro - "
                   "cgroup cgroup rw,cpu,cpuacct\n3 0 0:3 / /sys/unified ro - cgroup2 cgroup2 rw\n");
        root.write("sys/memory/memory.limit_in_bytes", "536870912\n");
        root.write("sys/memory/memory.stat", "cache 9\nrss 1\nshmem 2\ntotal_rss 100\ntotal_shmem 20\n");
        root.write("sys/cpu/cpu.cfs_quota_us", "-1\n");
        root.write("sys/cpu/inner/cpu.cfs_quota_us", "25000\n");
        root.write("sys/cpu/inner/cpu.cfs_period_us", "50000\n");
        const ControlGroups groups = readControlGroups(root.file(""));
        QCOMPARE(groups.cores, 0.5);
        QCOMPARE(groups.memoryLimits.at(0).bytes, 536870912);
        QCOMPARE(groups.memoryLimits[0].bytesInUse(), 120);

        root.write("sys/memory/memory.limit_in_bytes", "9223372036854771712\n");
        QVERIFY(readControlGroups(root.file("")).memoryLimits.empty());

        root.write("sys/memory/memory.stat", "total_rss 100\nhierarchical_memory_limit 268435456\n");
        QCOMPARE(readControlGroups(root.file("")).memoryLimits.at(0).bytes, 268435456);
    }

    void whatIsMissingOrGarbledSetsNoLimit()
    {
        const Scratch root;
        QVERIFY(readControlGroups(root.file("")).memoryLimits.empty());
        root.write("proc/self/cgroup", "0::/../../outside");
        root.write("proc/self/mountinfo", " - cgroup\n1 0 0:1 / /sys rw - cgroup2 none rw");
        root.write("sys/memory.max", "lots");
        root.write("sys/cpu.max", "100 0");
        const ControlGroups groups = readControlGroups(root.file(""));
        QVERIFY(groups.memoryLimits.empty() && std::isinf(groups.cores));
    }

    void aRunStopsBeforeItsGroupIsFull()
    {
        const Scratch root;
        const ControlGroups groups{.memoryLimits = {{2e9, root.write("memory.stat", "anon 100000000\n")}}};
        QVERIFY(Limits({}, 100, 0, groups).canAllocate(1e9) && !Limits({}, 100, 0, groups).canAllocate(1.65e9));
        root.write("memory.stat", "anon 1900000000\n");
        const Limits crowded({}, 100, 0, groups);
        QVERIFY(crowded.reached() && crowded.reason() == StopReason::Memory);
        QVERIFY(!Limits({}, 100, 5000, groups).reached());
    }
};

QTEST_GUILESS_MAIN(ControlGroupsTest)
#include "control_groups_test.moc"
