import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;

/** Starts mongo-java-server. The arguments are its address and its port. */
public class Mongo {
  public static void main(String[] args) {
    new MongoServer(new MemoryBackend().version(ServerVersion.MONGO_5_0)).bind(args[0], Integer.parseInt(args[1]));
  }
}
