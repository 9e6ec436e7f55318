using System.Reflection;
using System.Runtime.InteropServices;

namespace NativeSdp.Native;

/// <summary>Finds libnativesdp and binds every import, on first use.</summary>
internal static class NativeLoader
{
    /// <summary>Names the library's file, for a build of one's own.</summary>
    public const string PathVariable = "NATIVESDP_LIBRARY";

    private static readonly Lock s_lock = new();
    private static nint s_handle;

    private static string FileName =>
        OperatingSystem.IsWindows() ? "nativesdp.dll"
        : OperatingSystem.IsMacOS() ? "libnativesdp.dylib"
        : "libnativesdp.so";

    /// <summary>As packages name it. A distribution's own build of .NET reports a name like ubuntu.24.04-x64.</summary>
    internal static string Platform =>
        (OperatingSystem.IsWindows() ? "win-" : OperatingSystem.IsMacOS() ? "osx-" : "linux-")
        + RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();

    public static void Load()
    {
        lock (s_lock)
        {
            if (s_handle != 0)
            {
                return;
            }

            s_handle = LoadFirst(CandidatePaths());
            NativeLibrary.SetDllImportResolver(typeof(NativeLoader).Assembly, Resolve);

            // Binding an import allocates, so none is left for the first solve.
            Marshal.PrelinkAll(typeof(NativeMethods));
        }
    }

    internal static nint LoadFirst(IEnumerable<string> paths)
    {
        var failures = new List<string>();
        foreach (string path in paths)
        {
            try
            {
                if (File.Exists(path))
                {
                    return NativeLibrary.Load(path);
                }

                failures.Add($"  {path}: no such file");
            }
            catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
            {
                failures.Add($"  {path}: {error.Message.Trim().Split('\n')[^1]}");
            }
        }

        throw new DllNotFoundException(
            $"NativeSdp's native library could not be loaded. Tried:\n{string.Join('\n', failures)}\n" +
            "The packages hold it for linux-x64 and linux-arm64 with glibc 2.34 or later. Elsewhere, build it with " +
            $"`cmake --preset system && cmake --build --preset system`, and set {PathVariable} to its path.");
    }

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath) =>
        name == NativeMethods.Library ? s_handle : 0;

    private static IEnumerable<string> CandidatePaths()
    {
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } chosen)
        {
            return [Path.GetFullPath(chosen)];
        }

        string home = AppContext.BaseDirectory;
        string probed = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        string[] folders =
        [
            home,
            Path.Combine(home, "runtimes", Platform, "native"),
            .. probed.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        ];
        return folders.Select(folder => Path.Combine(folder, FileName)).Distinct();
    }
}
