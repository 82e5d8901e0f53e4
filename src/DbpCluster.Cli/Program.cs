using System.CommandLine;

return new RootCommand("Emulates decentralized baseband processing for massive MIMO.").Parse(args).Invoke();
