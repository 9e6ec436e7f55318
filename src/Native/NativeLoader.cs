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
            $"Build it with `cmake --preset host && cmake --build --preset host`, or set {PathVariable} to its path.");
    }

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath) =>
        name == NativeMethods.Library ? s_handle : 0;

    private static IEnumerable<string> CandidatePaths()
    {
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } chosen)
        {
            return [chosen];
        }

        string home = AppContext.BaseDirectory;
        string probed = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        string[] folders =
        [
            home,
            Path.Combine(home, "runtimes", RuntimeInformation.RuntimeIdentifier, "native"),
            .. probed.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        ];
        return folders.Select(folder => Path.Combine(folder, FileName)).Distinct();
    }
}
