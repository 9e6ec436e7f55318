using System.Runtime.InteropServices;

namespace NativeSdp.Mpi;

/// <summary>Finds libnativesdp_mpi, which needs Open MPI on the machine, and declares its functions.</summary>
internal static partial class MpiLibrary
{
    /// <summary>Names the library's file, for a build against another MPI.</summary>
    public const string PathVariable = "NATIVESDP_MPI_LIBRARY";

    private const string Library = "nativesdp_mpi";
    private static nint s_handle;

    public static void Load()
    {
        if (s_handle == 0)
        {
            s_handle = Open(Environment.GetEnvironmentVariable(PathVariable));
            NativeLibrary.SetDllImportResolver(
                typeof(MpiLibrary).Assembly, (name, _, _) => name == Library ? s_handle : 0);
        }
    }

    [LibraryImport(Library, EntryPoint = "nsdp_mpi_join")]
    public static partial int Join(out int rank, out int size);

    [LibraryImport(Library, EntryPoint = "nsdp_mpi_leave")]
    public static partial void Leave();

    [LibraryImport(Library, EntryPoint = "nsdp_mpi_all_gather")]
    public static partial void AllGather(ReadOnlySpan<byte> own, int length, Span<byte> all);

    [LibraryImport(Library, EntryPoint = "nsdp_mpi_all_reduce")]
    public static partial void AllReduce(Span<double> values, int count);

    [LibraryImport(Library, EntryPoint = "nsdp_mpi_broadcast")]
    public static partial void Broadcast(Span<byte> bytes, int length, int source);

    [LibraryImport(Library, EntryPoint = "nsdp_mpi_all_to_all")]
    public static partial void AllToAll(
        ReadOnlySpan<byte> sent, ReadOnlySpan<int> sentLengths, ReadOnlySpan<int> sentStarts, Span<byte> received,
        ReadOnlySpan<int> receivedLengths, ReadOnlySpan<int> receivedStarts);

    private static nint Open(string? chosen)
    {
        try
        {
            return string.IsNullOrEmpty(chosen)
                ? NativeLibrary.Load(Library, typeof(MpiLibrary).Assembly, DllImportSearchPath.AssemblyDirectory)
                : NativeLibrary.Load(Path.GetFullPath(chosen));
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The loader lists every name that it tried. One that is not ours is what ours lacks.
            string[] attempts = error.Message.Trim().Split('\n')[1..];
            string cause = Array.Find(attempts, line => !line.Contains(Library, StringComparison.Ordinal))
                ?? (string.IsNullOrEmpty(chosen) ? $"lib{Library} was not built" : attempts.LastOrDefault(chosen));
            throw new DllNotFoundException(
                $"Distributed runs need Open MPI ({cause.Trim()}). On Debian or Ubuntu, install openmpi-bin and "
                + "libopenmpi-dev; in the source tree, build/mpi does that and builds the rest. "
                + $"{PathVariable} names a lib{Library} of your own.",
                error);
        }
    }
}
