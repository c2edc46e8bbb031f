"""Prints the registers, spills and occupancy that Mesa's compiler for AMD cards gives each shader. It needs no card.

    cargo run --manifest-path tests/shaders/Cargo.toml -- target/spirv
    python benches/registers.py target/spirv/*.spv

It needs Linux with the Vulkan loader and RADV: on Debian, libvulkan1 and mesa-vulkan-drivers.
"""

import argparse
import ctypes
import os
import struct
import sys
from collections.abc import Callable
from pathlib import Path

# Our heading for each of RADV's statistics.
COLUMNS = {
    "vector registers": "VGPRs",
    "scalar registers": "SGPRs",
    "vector spills": "Spilled VGPRs",
    "scalar spills": "Spilled SGPRs",
    "scratch bytes": "Scratch size",
    "workgroup bytes": "LDS size",
    "instructions": "Instructions",
}
WAVES = "Subgroups per SIMD"

# Vulkan's numbers for the kinds of structure, and for some of their values.
APPLICATION, INSTANCE, QUEUE, DEVICE, MODULE, STAGE, PIPELINE, LAYOUT, SET_LAYOUT = 0, 1, 2, 3, 16, 18, 29, 30, 32
STATISTICS_FEATURE, EXECUTABLE, STATISTIC, ROBUSTNESS_FEATURE = 1000269000, 1000269003, 1000269004, 1000286000
VERSION_1_2, COMPUTE, CAPTURE_STATISTICS, UNIFORM_BUFFER, STORAGE_BUFFER = 1 << 22 | 2 << 12, 32, 64, 6, 7
DEVICE_FEATURES = 55

# SPIR-V's numbers.
OP_VARIABLE, OP_DECORATE, BINDING, UNIFORM_CLASS = 59, 71, 33, 2

# A shader of 64 lanes that does nothing, and so has full occupancy in whatever unit this Mesa counts waves.
EMPTY_SHADER = struct.pack(
    "<35I",
    *(0x07230203, 0x10000, 0, 5, 0),  # header
    *(0x20011, 1, 0x3000E, 0, 1),  # capability, memory model
    *(0x5000F, 5, 1, int.from_bytes(b"main", "little"), 0, 0x60010, 1, 17, 64, 1, 1),  # entry point, workgroup size
    *(0x20013, 2, 0x30021, 3, 2),  # types
    *(0x50036, 2, 1, 0, 3, 0x200F8, 4, 0x100FD, 0x10038),  # the function
)


def descriptor_types(spirv: bytes) -> dict[int, int]:
    """The kind of buffer at each binding."""
    words = [word for (word,) in struct.iter_unpack("<I", spirv)]
    bindings, classes, at = {}, {}, 5
    while at < len(words):
        length, operation = divmod(words[at], 1 << 16)
        if operation == OP_DECORATE and words[at + 2] == BINDING:
            bindings[words[at + 1]] = words[at + 3]
        elif operation == OP_VARIABLE:
            classes[words[at + 2]] = words[at + 3]
        at += max(length, 1)
    return {
        slot: UNIFORM_BUFFER if classes[name] == UNIFORM_CLASS else STORAGE_BUFFER for name, slot in bindings.items()
    }


class Compiler:
    """A Vulkan device that RADV feigns for a family of cards. It compiles, and can run nothing."""

    def __init__(self, family: str) -> None:
        os.environ["RADV_FORCE_FAMILY"] = family
        self.vulkan = ctypes.CDLL("libvulkan.so.1")
        self.kept: list[ctypes.Array[ctypes.c_char]] = []
        application = self.pack("IPPIPII", APPLICATION, 0, 0, 0, 0, 0, VERSION_1_2)
        instance = self.create("Instance", self.pack("IPIPIPIP", INSTANCE, 0, 0, application, 0, 0, 0, 0))
        card = ctypes.c_void_p()
        self.call(self.vulkan.vkEnumeratePhysicalDevices, instance, self.pack("I", 1), ctypes.addressof(card))
        # wgpu has the device guard its buffers, which changes the code.
        guards = self.pack("IPIII", ROBUSTNESS_FEATURE, 0, 1, 0, 0)
        features = self.pack(f"I{4 * (DEVICE_FEATURES - 1)}x", 1)
        more_features = self.pack("IPI", STATISTICS_FEATURE, guards, 1)
        names = self.keep(b"VK_KHR_pipeline_executable_properties"), self.keep(b"VK_EXT_robustness2")
        queue = self.pack("IPIIIP", QUEUE, 0, 0, 0, 1, self.pack("f", 1.0))
        device = self.pack("IPIIPIPIPP", DEVICE, more_features, 0, 1, queue, 0, 0, 2, self.pack("PP", *names), features)
        self.device = self.create("Device", card.value or 0, device)

    def statistics(self, spirv: bytes) -> dict[str, int]:
        find = self.vulkan.vkGetDeviceProcAddr
        find.restype = ctypes.c_void_p
        address = find(ctypes.c_void_p(self.device), b"vkGetPipelineExecutableStatisticsKHR")
        fetch = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 4)(address)
        executable, count = self.pack("IPPI", EXECUTABLE, 0, self.pipeline(spirv), 0), ctypes.c_uint32()
        self.call(fetch, self.device, executable, ctypes.addressof(count), 0)
        record = struct.Struct("IP256s256sIQ")
        records = self.keep(record.pack(STATISTIC, 0, b"", b"", 0, 0) * count.value)
        self.call(fetch, self.device, executable, ctypes.addressof(count), records)
        found = record.iter_unpack(ctypes.string_at(records, record.size * count.value))
        return {name.split(b"\0")[0].decode(): value for _, _, name, _, _, value in found}

    def pipeline(self, spirv: bytes) -> int:
        types = descriptor_types(spirv)
        bindings = self.keep(b"".join(struct.pack("IIIIP", *binding, 1, COMPUTE, 0) for binding in types.items()))
        group = self.create(
            "DescriptorSetLayout", self.device, self.pack("IPIIP", SET_LAYOUT, 0, 0, len(types), bindings)
        )
        groups = self.pack("P", group)
        layout = self.create("PipelineLayout", self.device, self.pack("IPIIPIP", LAYOUT, 0, 0, 1, groups, 0, 0))
        module = self.create(
            "ShaderModule", self.device, self.pack("IPINP", MODULE, 0, 0, len(spirv), self.keep(spirv))
        )
        stage = STAGE, 0, 0, COMPUTE, module, self.keep(b"main"), 0
        pipeline = self.pack("IPI4x IPIIPPP PPi", PIPELINE, 0, CAPTURE_STATISTICS, *stage, layout, 0, 0)
        return self.create("ComputePipelines", self.device, 0, 1, pipeline)

    def create(self, kind: str, *arguments: int) -> int:
        handle = ctypes.c_void_p()
        self.call(self.vulkan[f"vkCreate{kind}"], *arguments, 0, ctypes.addressof(handle))
        return handle.value or 0

    @staticmethod
    def call(function: Callable[..., int], *arguments: int) -> None:
        status = function(*map(ctypes.c_void_p, arguments))
        if status < 0:
            sys.exit(f"Vulkan error {status}: check that this Mesa knows the family {os.environ['RADV_FORCE_FAMILY']}")

    def pack(self, layout: str, *fields: float) -> int:
        """The address of a C structure, laid out as the `struct` module says."""
        return self.keep(struct.pack(layout, *fields))

    def keep(self, data: bytes) -> int:
        self.kept.append(ctypes.create_string_buffer(data))
        return ctypes.addressof(self.kept[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shaders", nargs="+", type=Path, help="SPIR-V files")
    parser.add_argument("--families", default="navi21,gfx1100", help="as RADV names them (default: %(default)s)")
    installed = min(Path("/usr/share/vulkan/icd.d").glob("radeon_icd*64.json"), default=None)
    parser.add_argument("--driver", type=Path, default=installed, help="RADV's manifest (default: %(default)s)")
    options = parser.parse_args()
    if options.driver is None or not options.driver.is_file():
        parser.error("RADV was not found: install Mesa's Vulkan drivers, or give its radeon_icd file as --driver")
    for path in options.shaders:
        if not path.is_file() or path.read_bytes()[:4] != EMPTY_SHADER[:4]:
            parser.error(f"{path} is not a SPIR-V file: the first command in --help writes them")
    os.environ["VK_ICD_FILENAMES"] = os.environ["VK_DRIVER_FILES"] = str(options.driver)
    print("| shader | family |", " | ".join(COLUMNS), "| occupancy |")
    print("|---|---|" + "--:|" * (len(COLUMNS) + 1))
    for family in options.families.split(","):
        compiler = Compiler(family)
        most_waves = compiler.statistics(EMPTY_SHADER)[WAVES]
        for path in options.shaders:
            found = compiler.statistics(path.read_bytes())
            figures = " | ".join(str(found[name]) for name in COLUMNS.values())
            print(f"| `{path.stem}` | {family} | {figures} | {found[WAVES] / most_waves:.0%} |")


if __name__ == "__main__":
    main()
