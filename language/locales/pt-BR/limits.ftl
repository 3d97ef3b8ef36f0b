mail-quota-account = Esta conta já enviou os { $limit } e-mails de hoje. Você pode enviar mais a partir de { $again } ou repassar um link por conta própria.
mail-quota-agency = Os clientes da sua agência já enviaram todos os e-mails de hoje. Você pode enviar mais a partir de { $again } ou repassar um link por conta própria.
token-quota-agency = Modo guiado: os clientes da sua agência já usaram a cota de IA de hoje. A configuração continua com os mesmos cartões.
storage-quota-account = Chegou um arquivo quando o armazenamento desta conta estava cheio. Ele será salvo se houver espaço em até dois dias. Peça mais espaço a quem fornece esta conta.
storage-quota-agency = Chegou um arquivo quando o armazenamento da sua agência estava cheio. Ele será salvo se houver espaço em até dois dias. Peça mais espaço à sua agência.
attachment-waits-for-room = Não foi possível salvar { $name }: o armazenamento estava cheio.
attachment-failed = Não foi possível baixar { $name }.
attachment-expired =
    { $days ->
        [1] { $name }: arquivo excluído depois de um dia.
       *[other] { $name }: arquivo excluído depois de { $days } dias.
    }
attachment-missing = Este arquivo não está mais armazenado. Peça a quem fornece esta conta para restaurá-lo.
chat-expired = As mensagens anteriores não estão mais guardadas. Como posso ajudar?
language-unknown = Use um código de idioma, como en, es ou pt-BR.
