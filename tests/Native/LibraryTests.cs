using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;
using NativeSdp.Native;

namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed unsafe partial class LibraryTests
{
    private static readonly string s_library = Path.Combine(AppContext.BaseDirectory, "libnativesdp.so");

    public LibraryTests() => Backend.EnsureLoaded();

    [Fact]
    public void NeedsOnlyTheCLibraryAndExportsOnlyItsOwnNames()
    {
        string needed = Command.Shell($"readelf -d '{s_library}' | grep NEEDED").Out;
        Assert.All(needed.TrimEnd().Split('\n'), line => Assert.Matches(@"\[(libc\.so|libm\.so|ld-linux)", line));
        string exported = Command.Shell($"nm -D --defined-only '{s_library}'").Out;
        Assert.All(exported.TrimEnd().Split('\n'), line => Assert.Contains(" nsdp_", line));
    }

    [Fact]
    public void AFailureToLoadListsEachPathAndItsCause()
    {
        using var scratch = new Scratch();
        string[] paths = [scratch["absent.so"], scratch.Write("text.so", "not a library")];
        string message = Assert.Throws<DllNotFoundException>(() => NativeLoader.LoadFirst(paths)).Message;
        Assert.Contains($"{paths[0]}: no such file", message);
        Assert.Matches(Regex.Escape(paths[1]) + ": .*(short|ELF)", message);
    }

    [Fact]
    public void TheLibraryLoadsOnlyWhenItIsNeeded()
    {
        Assert.Equal(0, Command.Shell("NATIVESDP_LIBRARY=absent.so nsdp --help").Code);
        Assert.Contains("absent.so: no such file", Command.Shell("NATIVESDP_LIBRARY=absent.so nsdp info").Error);
    }

    [Fact]
    public void ANamedKernelIsHonouredAndReported()
    {
        fixed (byte* requested = "Nehalem\0"u8)
        {
            Assert.Equal("Nehalem", Marshal.PtrToStringUTF8((nint)NativeMethods.ChooseKernel(requested)));
        }

        string? chosen = Marshal.PtrToStringUTF8((nint)NativeMethods.ChooseKernel(null));
        Assert.True(!Avx2.IsSupported || chosen is "SkylakeX" or "Haswell" or "Zen");
        string? expected = Environment.GetEnvironmentVariable("OPENBLAS_CORETYPE") is { Length: > 0 } named ? named
            : chosen;
        Assert.Equal(expected ?? NativeBackend.Kernel, NativeBackend.Kernel, ignoreCase: true);
    }

    [Fact]
    public void StartsWithOneThreadWhateverTheEnvironmentSays() =>
        Assert.Equal(1, Command.Shell("OPENBLAS_NUM_THREADS=2 nsdp info --json")["blasThreads"]);

    [Fact]
    public void TheCounterSeesTheAllocationsOfBlasThreads()
    {
        double[,] a = new Random(1).Matrix(300, 300);
        long before = Backend.AllocationsOnThisThread;
        NativeBackend.BlasThreads = 2;
        try
        {
            Blas.Multiply(a.View(), a.View(), a.View());
        }
        finally
        {
            NativeBackend.BlasThreads = 1;
        }

        Assert.True(Backend.AllocationsOnThisThread > before);
    }

    [Fact]
    public void SmallProductsAndDecompositionsAllocateNothing()
    {
        using var workers = new Workers(1);
        double[] a = new Random(1).Vector(90 * 90), c = new double[a.Length];
        (var eigen, var svd, var qr) = (new SymmetricEigen(90), new Svd(90, 90), new Qr(90));
        Expect.NoAllocation(workers, () =>
        {
            for (int n = 1; n <= 90; n += 7)
            {
                Blas.Multiply(new(a, n, n), new(a, n, n), new MatrixView(c, n, n));
                _ = eigen.TryDecompose(new(a, n, n)) && eigen.TryDecomposeRange(new(a, n, n), 0, 1)
                    && svd.TryDecompose(new(a, n, n));
                qr.Factor(new(c, n, n));
            }
        });
    }

    [Fact]
    public void ABadArgumentPrintsNothing()
    {
        using var scratch = new Scratch();
        double entry = 1;
        int info, saved = Duplicate(1);
        using (FileStream capture = File.Create(scratch["out"]))
        {
            Assert.Equal(1, DuplicateTo((int)capture.SafeFileHandle.DangerousGetHandle(), 1));
            info = NativeMethods.Dpotrf(2, &entry, 1);
            Assert.Equal((0, 1), (FlushAll(0), DuplicateTo(saved, 1)));
        }

        Assert.True(info < 0);
        Assert.Equal("", File.ReadAllText(scratch["out"]));
    }

    [Fact]
    public void HundredsOfCallersAreHeldBackAndGetRightAnswers()
    {
        const int Callers = 300, N = 260;
        double[] a = new Random(1).Vector(N * N), expected = new double[N * N];
        Blas.Multiply(new(a, N, N), new(a, N, N), new MatrixView(expected, N, N));
        using var start = new Barrier(Callers);
        int wrong = 0, most = 0;
        Thread[] threads = [.. Enumerable.Range(0, Callers).Select(_ => new Thread(() =>
        {
            double[] c = new double[N * N];
            start.SignalAndWait();
            for (int round = 0; round < 4; round++)
            {
                Blas.Multiply(new(a, N, N), new(a, N, N), new MatrixView(c, N, N));
                Interlocked.Add(ref wrong, c.AsSpan().SequenceEqual(expected) ? 0 : 1);
                most = Math.Max(most, NativeMethods.CallersInside());
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(0, wrong);
        Assert.InRange(most, 0, 64);
    }

    [Fact]
    public void TheNoticesShipBesideTheLibrary()
    {
        string notices = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "THIRD-PARTY-NOTICES.txt"));
        Assert.All(["OpenBLAS Project", "University of Tennessee", "Intel", "Rice University"],
            name => Assert.Contains(name, notices));
    }

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Duplicate(int file);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int DuplicateTo(int file, int target);

    [LibraryImport("libc", EntryPoint = "fflush")]
    private static partial int FlushAll(nint none);
}
