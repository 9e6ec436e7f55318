namespace NativeSdp.Tests;

/// <summary>Holds for both ways of linking. system.runsettings says which one is meant.</summary>
[Collection(nameof(Alone))]
public sealed class LinkageTests
{
    [Fact]
    public void TheIntendedLibraryIsLoadedWithOneThread()
    {
        bool isSystem = Environment.GetEnvironmentVariable("NSDP_EXPECTS_SYSTEM") is not null;
        Assert.EndsWith(isSystem ? "(the system's copy)" : "(16 private copies)", NativeBackend.Libraries);
        Assert.Equal(1, NativeBackend.BlasThreads);
    }
}
